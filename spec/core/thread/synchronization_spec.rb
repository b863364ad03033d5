require_relative "../../helper"

spec "a mutex keeps others out" do
  mutex, count = Mutex.new, 0
  increment = -> { mutex.synchronize { count = count.tap { Thread.pass } + 1 } }
  Array.new(3) { Thread.new { 4.times { increment.call } } }.each(&:join)
  assert_equal 12, count
  assert_raises(ThreadError, "deadlock; recursive locking") { mutex.synchronize { mutex.lock } }
end

spec "a sized queue holds the producer back" do
  queue, sizes = SizedQueue.new(2), []
  Thread.new do
    5.times { |item| sizes << queue.push(item).size }
    queue.close
  end
  assert_equal [0, 1, 2, 3, 4, nil], Array.new(6) { queue.pop }
  assert_equal 2, sizes.max
  assert_raises(ClosedQueueError) { queue << 1 }
end

spec "pop can give up" do
  assert_equal nil, Queue.new.pop(timeout: 0.001)
  assert_raises(ThreadError, "queue empty") { Queue.new.pop(true) }
end

spec "an item is not lost with the consumer that was woken for it" do
  queue = Queue.new
  first, second = Array.new(2) { Thread.new { queue.pop }.tap { |thread| Thread.pass until thread.stop? } }
  first.kill
  queue << :item
  assert_equal :item, second.value
end

spec "a monitor is reentrant, and a condition gives up every level" do
  monitor, ready = Monitor.new, false
  condition = monitor.new_cond
  waiter = Thread.new { monitor.synchronize { monitor.synchronize { condition.wait_until { ready } || monitor.mon_owned? } } }
  Thread.pass until waiter.stop?
  ready = true
  monitor.synchronize { condition.signal }
  assert_equal true, waiter.value
end

spec "a Monitor whose owner died is free once its next owner leaves" do
  lock = Monitor.new
  Thread.new { 2.times { lock.enter } }.join
  lock.synchronize { assert lock.mon_owned? }
  refute lock.mon_locked?
end
