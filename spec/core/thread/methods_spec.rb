require_relative "../../examples"

spec "a Thread has settings and variables of its own" do
  gives(1) { Thread.fork { 1 }.value }
  gives(true) { Thread.new { Thread.current.abort_on_exception = true }.join.abort_on_exception }
  gives([false, false, false, false]) { [Thread.abort_on_exception = false, Thread.abort_on_exception, Thread.ignore_deadlock = false, Thread.ignore_deadlock] }
  gives(3) { Thread.new { Thread.current.priority = 9 }.join.priority }
  gives(false) { Thread.new { sleep }.terminate.join.alive? }
  gives([[:a], true, 1]) { Thread.new { Thread.current.thread_variable_set(:a, 1) }.join.then { |t| [t.thread_variables, t.thread_variable?(:a), t.thread_variable_get(:a)] } }
  gives([false, false, Integer]) { [Thread.pending_interrupt?, Thread.current.pending_interrupt?, Thread.current.native_thread_id.class] }
  gives(true) { Thread.each_caller_location { |place| break place.to_s if place.lineno } == caller(1, 1)[0] }
  gives(true) { ThreadGroup.new.enclose.enclosed? }
end

spec "locks and queues know their state" do
  gives([true, true, false, false]) { Mutex.new.then { |lock| [lock.try_lock, lock.owned?, lock.try_lock, lock.unlock.locked?] } }
  gives([1, 0, true]) { Queue.new.then { |queue| [queue.enq(1).deq, queue.num_waiting, queue.close.closed?] } }
  gives(3) { SizedQueue.new(1).tap { |queue| queue.max = 3 }.max }
  gives(Thread::ConditionVariable) { ConditionVariable.new.broadcast.class }
  fails_with(TypeError) { Queue.new.marshal_dump }
end

spec "a Fiber blocks, and has storage" do
  gives([1, false, true]) { [Fiber.blocking?, Fiber.new { Fiber.blocking? }.resume, Fiber.new { Fiber.blocking { |fiber| fiber.blocking? } }.resume] }
  gives(1) { Fiber.new { (Fiber.current.storage = { a: 1 }) && Fiber[:a] }.resume }
  gives([nil, nil]) { [Fiber.scheduler, Fiber.current_scheduler] }
end
