require_relative "../helper"
require "timeout"

Thread.report_on_exception = false

def asleep(thread)
  Thread.pass until thread.stop?
  thread
end

spec "a thread gives its value or its exception" do
  assert_equal 3, Thread.new(1, 2) { |left, right| left + right }.value
  failed = Thread.new { raise ArgumentError, "no" }
  assert_raises(ArgumentError, "no") { failed.join }
  assert_equal nil, failed.status
end

spec "a busy thread is preempted" do
  stopped = false
  busy = Thread.new { nil until stopped }
  sleep 0.001
  stopped = true
  assert_equal busy, busy.join
end

spec "sleep and IO block only their own thread" do
  reader, writer = IO.pipe
  sleeper, listener = asleep(Thread.new { sleep && :woken }), asleep(Thread.new { reader.gets })
  writer.puts "hello"
  assert_equal ["hello\n", :woken], [listener.value, sleeper.wakeup.value]
end

spec "kill runs ensure clauses and frees locks, through any fibers" do
  log, mutex = [], Mutex.new
  thread = Thread.new do
    mutex.lock
    Fiber.new { sleep }.resume
  ensure
    log << :ensured
  end
  asleep(thread).kill.join
  assert_equal [[:ensured], false, false], [log, mutex.locked?, thread.status]
end

spec "handle_interrupt defers raise" do
  log, gate = [], Queue.new
  thread = asleep(Thread.new { Thread.handle_interrupt(RuntimeError => :never) { log << gate.pop } })
  thread.raise("late")
  gate << :finished
  assert_raises(RuntimeError, "late") { thread.join }
  assert_equal [:finished], log
end

spec "deadlock is reported" do
  other = Thread.new { Queue.new.pop }
  assert_equal "fatal", assert_raises(Exception, /\ANo live threads left/) { other.join }.class.name
  other.kill.join
end

spec "a signal is handled on the main thread" do
  handled = Queue.new
  previous = trap("USR1") { handled << Thread.current }
  Thread.new { Process.kill("USR1", Process.pid) }
  assert_equal Thread.main, handled.pop
  trap("USR1", previous)
end

spec "timeout stops a sleep or a busy loop, past a bare rescue" do
  assert_raises(Timeout::Error, "execution expired") { Timeout.timeout(0.01) { sleep rescue nil } }
  assert_raises(IOError, "slow") { Timeout.timeout(0.01, IOError, "slow") { loop { nil } } }
  assert_equal :quick, Timeout.timeout(60) { :quick }
end

spec "each thread has its own last match" do
  "main" =~ /\w+/
  threads = %w[one two].map do |word|
    Thread.new do
      before = $~
      word =~ /\w+/
      Thread.pass
      [before, [1].map { $& }]
    end
  end
  assert_equal [[nil, ["one"]], [nil, ["two"]]], threads.map(&:value)
  assert_equal "main", $&
end

spec "exit in a thread reaches the main thread, and is that thread's outcome" do
  thread = nil
  reached = assert_raises(SystemExit) do
    thread = Thread.new { exit 3 }
    sleep
  end
  assert_equal [3, 3], [reached.status, assert_raises(SystemExit) { thread.value }.status]
end

spec "a thread's description is binary unless its name needs more" do
  thread = Thread.new { :done }.join
  assert_equal Encoding::BINARY, thread.inspect.encoding if __FILE__.ascii_only?
  thread.name = "fil d'été"
  assert thread.inspect.include?("@fil d'été")
end
