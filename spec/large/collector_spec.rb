require_relative "../helper"

def node_count = GC.start || ObjectSpace.count_objects[:T_NODE]

def evaluate_lambdas(count) = Array.new(count) { |index| eval("->(x) { x + #{index} }") } # rubocop:disable Security/Eval

spec "code is collected with the last lambda that runs it" do
  before = node_count
  $lambdas = evaluate_lambdas(2000)
  assert node_count > before + 2000 * 3
  $lambdas = nil
  assert node_count < before + 500
end

spec "a million evals run in flat memory" do
  sizes = Array.new(10) do
    100_000.times { |index| eval("#{index} + 1") }
    GC.stat(:heap_total_bytes)
  end
  assert sizes.last(5).max < sizes.first(5).max * 1.5
  assert sizes.max < 64 << 20
end

Link = Struct.new(:rest)

spec "a list of ten million objects survives a collection" do
  list = nil
  10_000_000.times { list = Link.new(list) }
  GC.start
  length = 0
  length += 1 while (list = list.rest)
  assert_equal 9_999_999, length
end

def remember_garbage(map, key)
  map[key] = Object.new
  nil
end

spec "an object made by a method that has returned is gone after one GC.start" do
  map = ObjectSpace::WeakMap.new
  survivors = 200.times.count do |key|
    remember_garbage(map, key)
    GC.start
    map.key?(key)
  end
  assert_equal 0, survivors
end

spec "compaction gives back the pages of a sparse heap" do
  kept = Array.new(400_000) { |index| "item #{index}" }.select.with_index { |_, index| index % 50 == 0 }
  GC.start
  before = GC.stat(:heap_eden_pages)
  GC.compact
  assert GC.stat(:heap_eden_pages) < before / 3
  assert_equal "item 399950", kept.last
end

spec "abandoned fibers give back their stacks" do
  assert_equal(100_000, 100_000.times.sum { Fiber.new { Fiber.yield 1 }.resume })
  GC.start
  assert GC.stat(:heap_buffer_bytes) < 8 << 20
end

spec "runaway recursion in a fiber or a thread is an error there" do
  descend = ->(depth) { depth.zero? ? 0 : 1 + descend.call(depth - 1) }
  assert_equal [2000, 10_000], [Fiber.new(&descend).resume(2000), Thread.new(10_000, &descend).value]
  assert_raises(SystemStackError) { Fiber.new(&descend).resume(-1) }
  Thread.new { assert_raises(SystemStackError) { descend.call(-1) } }.join
end

spec "the heap limit raises, again and again" do
  GC.heap_limit = 32 << 20
  growers = [-> { [] }, -> { "x" * 1000 }, -> { Fiber.new { Fiber.yield }.tap(&:resume) }]
  (growers * 2).each do |grower|
    assert_raises(NoMemoryError) { [].then { |hoard| loop { hoard << grower.call } } }
  end
  assert_raises(NoMemoryError) { "x" * 2**60 }
  GC.heap_limit = nil
end
