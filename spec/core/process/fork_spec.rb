require_relative "../../scratch"

# What a forked child answers, as `inspect` shows it.
def in_child
  IO.pipe do |reader, writer|
    pid = fork { writer.write(yield.inspect) }
    writer.close
    reader.read.tap { Process.wait(pid) }
  end
end

def status_of(&) = Process.wait2(fork(&)).last

spec "a child ends with its block, and its status says how" do
  assert_equal 0, status_of { :anything }.exitstatus
  assert_equal 7, status_of { exit 7 }.exitstatus
  assert_equal Signal.list["TERM"], status_of { Process.kill(:TERM, $$) }.termsig
  status = status_of do
    $stderr.reopen(File::NULL)
    raise "lost"
  end
  assert_equal 1, status.exitstatus
end

spec "neither an early signal nor a jump lets a child out of its block" do
  statuses = Array.new(5) do
    pid = fork { sleep }
    Process.kill(:TERM, pid)
    Process.wait2(pid).last.termsig
  rescue SignalException
    exit!(0)
  end
  assert_equal [Signal.list["TERM"]], statuses.uniq
  assert_equal 1, catch(:out) { status_of { $stderr.reopen(File::NULL) && throw(:out) } }.exitstatus
end

spec "without a block, fork answers nil in the child" do
  pid = fork or exit!(5)
  assert_equal 5, Process.wait2(pid).last.exitstatus
end

spec "a child runs at_exit handlers, but not the ensure clauses around fork" do
  IO.pipe do |reader, writer|
    begin
      Process.wait(fork { at_exit { writer.write("handler ") } })
    ensure
      writer.write("ensure")
    end
    writer.close
    assert_equal "handler ensure", reader.read
  end
end

spec "buffered output is written once, and before the child's" do
  in_scratch_folder({}) do
    File.open("log", "w") do |log|
      log.write("parent ")
      Process.wait(fork { log.write("child") })
    end
    assert_equal "parent child", File.read("log")
  end
end

spec "the other threads are dead in the child, and what they held is free" do
  mutex, queue = Mutex.new, Queue.new
  holder = Thread.new { mutex.synchronize { queue.pop } }
  Thread.pass until holder.stop?
  answer = in_child { [Thread.list.size, holder.status, mutex.locked?, queue.num_waiting] }
  assert_equal "[1, false, false, 0]", answer
  assert_equal [true, 1], [mutex.locked?, queue.num_waiting]
  queue << :done
  assert_equal :done, holder.value
end

spec "the thread that forks is the child's main thread, and its end is the child's" do
  assert_equal "true", Thread.new { in_child { Thread.main == Thread.current } }.value
  pid = Thread.new { fork or at_exit { exit!(9) } }.value
  assert_equal 9, Process.wait2(pid).last.exitstatus
end

spec "a fiber can fork" do
  assert_equal "3", Fiber.new { in_child { [1, 2].each.next + 2 } }.resume
end

spec "a child's threads are preempted" do
  Thread.new { :started }.join
  answer = in_child do
    done = false
    Thread.new { done = true }
    nil until done
    done
  end
  assert_equal "true", answer
end

spec "a child draws other random numbers, except from a Random of its own" do
  own = Random.new(1)
  rand
  assert_equal 2, Array.new(2) { in_child { rand(2**64) } }.uniq.size
  assert_equal in_child { own.rand(2**64) }, own.rand(2**64).inspect
end

spec "popen of a dash talks to a child" do
  answer = IO.popen("-", "r+") do |child|
    next puts($stdin.gets.upcase) unless child

    child.puts "hello"
    child.read
  end
  assert_equal ["HELLO\n", true], [answer, $?.success?]
end

spec "a daemon has a session, a folder and streams of its own" do
  assert_raises(ArgumentError, "expected true or false as nochdir: 1") { Process.daemon(1) }
  session = Process.getsid
  answer = in_child do
    Process.daemon
    [Process.getsid == session, Process.getsid == $$, Dir.pwd, File.identical?($stdout, File::NULL)]
  end
  assert_equal '[false, false, "/", true]', answer
end

spec "a Ractor that has ended doesn't prevent a fork, and can't make one" do
  Warning[:experimental] = false
  error = Ractor.new do
    fork { nil }
  rescue Ractor::IsolationError => e
    e.message
  end
  assert_equal "can not fork from non-main Ractors", error.value
  assert_equal("2", in_child { Ractor.new { 2 }.value })
end

spec "every way to fork goes through Process._fork" do
  calls = 0
  Process.singleton_class.prepend(Module.new { define_method(:_fork) { super().tap { calls += 1 } } })
  Process.wait(fork { nil })
  Process.wait(Process.fork { nil })
  IO.popen("-") { it&.read }
  assert_equal 3, calls
end
