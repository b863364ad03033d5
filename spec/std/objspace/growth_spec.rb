require_relative "../../helper"
require "objspace"

Request = Struct.new(:body)
Link = Struct.new(:next)
class Warm; end
class Kept; end
class Passing; end
class Late; end

LISTENERS = []

def listen
  request = Request.new("x" * 1000)
  LISTENERS << -> { request }
end

def counts(growth, *classes) = classes.map { |name| growth.by_class[name]&.objects }

spec "growth is grouped by class, site and holder, the largest first" do
  growth = ObjectSpace.growth { 50.times { listen } }
  line = method(:listen).source_location[1] + 1
  assert_equal [50, 50, 50], counts(growth, "String", "Request", "Proc")
  assert_equal ["LISTENERS > [*]", 150], [growth.by_holder.keys[0], growth.by_holder.values[0].objects]
  assert_equal ["#{__FILE__}:#{line}", 100], [growth.by_site.keys[0], growth.by_site.values[0].objects]
  assert_equal "LISTENERS > [*] > captured request > .body", growth.rows[0].path
  assert_equal 50 * ObjectSpace.memsize_of(LISTENERS[0].call.body), growth.rows[0].bytes
  assert growth.to_s.lines[3].end_with?("150  LISTENERS > [*]\n")
end

spec "three snapshots leave out what came before, what died and what came later" do
  $held = [Warm.new]
  first = ObjectSpace.snapshot
  $held.push(Kept.new, Kept.new, Passing.new)
  second = ObjectSpace.snapshot
  $held[-1] = Late.new
  third = ObjectSpace.snapshot
  $held = nil
  GC.start
  names = %w[Warm Kept Passing Late]
  assert_equal [nil, 2, 1, nil], counts(ObjectSpace.growth(first, second), *names)
  assert_equal [nil, 2, nil, 1], counts(ObjectSpace.growth(first, third), *names)
  assert_equal [nil, 2, nil, nil], counts(ObjectSpace.growth(first, second, third), *names)
  assert_equal [nil, nil, nil, nil], counts(ObjectSpace.growth(first), *names)
end

def address_of(object) = Kernel.instance_method(:to_s).bind_call(object)

spec "an object at a dead one's address is new" do
  $held = Array.new(300) { Kept.new }
  addresses = $held.map { |object| address_of(object) }
  before = ObjectSpace.snapshot
  $held.clear
  GC.start
  $held << Kept.new until $held.size >= 300 && $held.last(50).any? { |object| addresses.include?(address_of(object)) } || $held.size == 3000
  assert_equal [$held.size], counts(ObjectSpace.growth(before), "Kept")
end

spec "compaction doesn't make old objects new" do
  $held = Array.new(2000) { Warm.new }.each_slice(20).map(&:first)
  before = ObjectSpace.snapshot
  GC.compact
  assert_equal [nil], counts(ObjectSpace.growth(before), "Warm")
end

spec "a snapshot keeps nothing alive, and is not itself growth" do
  weak = ObjectSpace::WeakMap.new
  $held = Array.new(100) { |index| weak[index] = Kept.new }
  before = ObjectSpace.snapshot
  $held.clear
  $others = [ObjectSpace.snapshot, ObjectSpace.growth(before)]
  assert weak.size < 10
  assert_equal [], ObjectSpace.growth(before).by_class.keys.grep(/ObjectSpace/)
end

spec "an old String or Array that grows counts, with no new object" do
  $log = "x" * 10_000
  size = ObjectSpace.memsize_of($log)
  row = ObjectSpace.growth { $log << "y" * 100_000 }.rows[0]
  assert_equal ["String", "$log", 0, ObjectSpace.memsize_of($log) - size], [row.class_name, row.holder, row.objects, row.bytes]
end

spec "a list, a thread's key and classes made at run time are each one holder" do
  $chain = Link.new
  assert_equal "$chain > .next × n", ObjectSpace.growth { 100.times { $chain = Link.new($chain) } }.by_holder.keys[0]
  growth = ObjectSpace.growth { 100.times { (Thread.current[:audit] ||= []) << Kept.new } }
  assert_equal "Thread.main > [:audit] > [*]", growth.by_holder.keys[0]
  $held = []
  growth = ObjectSpace.growth { 30.times { $held << Class.new(Kept).new } }
  assert_equal ["$held > [*]", [30]], [growth.by_holder.keys[0], counts(growth, "anonymous Kept")]
end

spec "the first use of a core method is not growth" do
  assert_equal "Nothing is new and still alive.\n", ObjectSpace.growth { [3, 1].each_cons(2).minmax_by(&:sum) }.to_s
end

spec "a name can't command the terminal" do
  $held = { "\e[2J": [] }
  text = ObjectSpace.growth { 100.times { $held.values[0] << Kept.new } }.to_s
  assert text.include?("[2J") && !text.include?("\e")
end

spec "wrong arguments are refused" do
  first, second = Array.new(2) { ObjectSpace.snapshot }
  assert_raises(ArgumentError, /in the order/) { ObjectSpace.growth(second, first) }
  assert_raises(ArgumentError, /in the order/) { ObjectSpace.growth(first, first) }
  assert_raises(ArgumentError) { ObjectSpace.growth }
  assert_raises(ArgumentError) { ObjectSpace.growth(first) { 1 } }
  assert_raises(TypeError) { ObjectSpace.growth(first, 1) }
  assert_raises(TypeError) { ObjectSpace::Snapshot.allocate.objects }
end
