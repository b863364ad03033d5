require_relative "../../helper"

spec "resume and yield pass values both ways" do
  fiber = Fiber.new { |first| [Fiber.yield(first + 1), Fiber.yield] }
  assert_equal [2, nil, [:a, [1, 2]]], [fiber.resume(1), fiber.resume(:a), fiber.resume(1, 2)]
  assert_raises(FiberError, "attempt to resume a terminated fiber") { fiber.resume }
end

spec "a fiber that was transferred to ends in the root fiber" do
  inner = Fiber.new { :inner }
  outer = Fiber.new { inner.transfer && :outer }
  assert_equal :inner, outer.transfer
  assert outer.alive?
end

spec "an exception goes to the resumer, and $! stays with its fiber" do
  fiber = Fiber.new do
    raise "first"
  rescue RuntimeError
    Fiber.yield
    raise "second"
  end
  fiber.resume
  assert_equal nil, $!
  assert_equal "first", assert_raises(RuntimeError, "second") { fiber.resume }.cause.message
end

spec "kill runs ensure clauses" do
  log = []
  fiber = Fiber.new do
    Fiber.yield
  ensure
    log << :ensured
  end
  fiber.resume
  refute fiber.kill.alive?
  assert_equal [:ensured], log
end

spec "jumps don't leave a fiber" do
  assert_raises(LocalJumpError) { Fiber.new { break }.resume }
  assert_raises(UncaughtThrowError) { catch(:tag) { Fiber.new { throw :tag }.resume } }
end

spec "storage is inherited as a copy" do
  Fiber[:level] = 1
  assert_equal 2, Fiber.new { Fiber[:level] += 1 }.resume
  assert_equal 1, Fiber[:level]
end

spec "a collection inside a fiber keeps what the waiting stacks hold" do
  sizes = ["a" * 3, "b" * 50].map do |text|
    Fiber.new { [text * 2, Fiber.new { GC.compact && text.size }.resume] }.resume
  end
  assert_equal [["a" * 6, 3], ["b" * 100, 50]], sizes
end

spec "a closure outlives the fiber that it was made in" do
  counter = Fiber.new do
    count = [0]
    Fiber.yield -> { count = [count[0] + 1] }
  end.resume
  counter.call
  GC.start
  3.times { Fiber.new { Fiber.yield [1, 2, 3] }.resume }
  assert_equal [2], counter.call
end
