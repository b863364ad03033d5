require_relative "../helper"
require "rbconfig"

# What `program` prints in a process with 4 GB of address space.
def output_when_limited(program)
  IO.popen([RbConfig.ruby, "-e", program], rlimit_as: 4_000_000 << 10, err: %i[child out], &:read)
end

DEPTH = "def depth(level = 0) = begin depth(level + 1); rescue SystemStackError; level end"

spec "ten thousand threads and fibers wait at once, and one can still recurse as deeply" do
  assert_equal "[49995000, 49995000, true]\n", output_when_limited(<<~RUBY)
    #{DEPTH}
    alone = Thread.new { depth }.value
    queue = Queue.new
    threads = Array.new(10_000) { Thread.new { queue.pop } }
    fibers = Array.new(10_000) { |index| Fiber.new { Fiber.yield; index }.tap(&:resume) }
    Thread.pass until queue.num_waiting == threads.size
    crowded = Thread.new { depth }.value
    GC.start
    threads.each_index { queue << it }
    p [threads.sum(&:value), fibers.sum(&:resume), crowded == alone && alone > 10_000]
  RUBY
end

spec "threads that have been deep give the address space back while they wait" do
  assert_equal "1\n", output_when_limited(<<~RUBY)
    #{DEPTH}
    queue = Queue.new
    threads = Array.new(120) { Thread.new { [depth, queue.pop || depth] } }
    Thread.pass until queue.num_waiting == threads.size
    queue.close
    p threads.flat_map(&:value).uniq.size
  RUBY
end

spec "one thread too many is an error, and leaves room for the heap" do
  assert_equal "ThreadError\n200000000\n", output_when_limited(<<~RUBY)
    begin
      loop { Thread.new { sleep } }
    rescue ThreadError => e
      p e.class
    end
    p ("x" * 200_000_000).size
  RUBY
end

spec "more threads wait for a descriptor than the limit on open files" do
  assert_equal "60\n", output_when_limited(<<~RUBY)
    pipes = Array.new(30) { IO.pipe }
    Process.setrlimit(:NOFILE, 16)
    threads = (pipes * 2).map { |reader, _| Thread.new { reader.read(1) } }
    Thread.pass until threads.all?(&:stop?)
    pipes.each { |_, writer| writer.write("xx") }
    p threads.sum { it.value.size }
  RUBY
end

spec "a child and its parent each go on waking their own idle threads" do
  assert_equal "child 200\nparent 200\n", output_when_limited(<<~RUBY)
    def idle_readers
      pipes = Array.new(200) { IO.pipe }
      threads = pipes.map { |reader, _| Thread.new { reader.read(1) } }
      20.times { Thread.pass }
      -> { pipes.each { it.last.write("x") } && threads.sum { it.value.size } }
    end
    wake = idle_readers
    Process.wait(fork { puts "child \#{idle_readers.call}" })
    puts "parent \#{wake.call}"
  RUBY
end

spec "a child collects after its parent has marked and freed on a second core" do
  assert_equal "[true, true, true]\n", output_when_limited(<<~RUBY)
    kept = Array.new(400_000) { "item \#{it}" }
    churn = -> { Array.new(40) { "x" * (2 << 20) }.clear && GC.start(immediate_sweep: false) }
    statuses = Array.new(3) do
      churn.call
      Process.wait2(fork { 2.times { churn.call } && exit(kept.last == "item 399999") }).last
    end
    p statuses.map(&:success?)
  RUBY
end

spec "the program ends while a thread is blocked on a full pipe" do
  assert_equal "done\n", output_when_limited(<<~RUBY)
    _reader, writer = IO.pipe
    thread = Thread.new { writer.write("x" * 500_000) }
    Thread.pass until thread.stop?
    puts "done"
  RUBY
end
