require_relative "../helper"
require "objspace"
require "json"

class Account
  def initialize(name) = @name = name
  attr_reader :name
end

Pair = Struct.new(:left, :right)

module Registry
  ENTRIES = [Pair.new(nil, +"right")].freeze
end

def closure_over(secret) = -> { secret }

spec "a retention path names each step" do
  $cache = { users: Array.new(4) { |index| Account.new("user #{index}") } }
  name = $cache[:users][3].name
  assert_equal ["$cache", "[:users]", "[3]", "@name"], ObjectSpace.retention_path(name)
  assert_equal ["Registry::ENTRIES", "[0]", ".right"], ObjectSpace.retention_path(Registry::ENTRIES[0].right)
  $callback = closure_over(+"text")
  assert_equal ["$callback", "captured secret"], ObjectSpace.retention_path($callback.call)
end

def path_from_a_local
  list = [Object.new]
  ObjectSpace.retention_path(list[0])
end

spec "a local is the root of last resort, and the call itself is none" do
  assert_equal ["local list in Object#path_from_a_local", "[0]"], path_from_a_local
  assert_equal nil, ObjectSpace.retention_path(Object.new)
  assert_equal nil, ObjectSpace.retention_path(1)
end

spec "retained size leaves out what is shared" do
  $shared = "s" * 5000
  owner = ["o" * 3000, $shared]
  assert_equal ObjectSpace.memsize_of(owner) + ObjectSpace.memsize_of(owner[0]), ObjectSpace.retained_size(owner)
end

spec "layout says where the contents are" do
  assert_equal [:T_ARRAY, 40, true], ObjectSpace.layout([1, 2, 3]).values_at(:type, :slot_size, :embedded)
  large = Array.new(1000).freeze
  GC.start
  assert_equal [false, 8000, :old, [:frozen]], ObjectSpace.layout(large).values_at(:embedded, :buffer_size, :age, :flags)
end

spec "tracing gives each object's line, and a dump repeats it" do
  objects = ObjectSpace.trace_object_allocations do
    text = "say \"</script>\""
    list = [text]
    [text, list, text.upcase]
  end
  assert_equal([4, 3, 2].map { |above| __LINE__ - above }, objects.map { |object| ObjectSpace.allocation_sourceline(object) })
  assert_equal [:upcase, "String"], [ObjectSpace.allocation_method_id(objects[2]), ObjectSpace.allocation_class_path(objects[2])]
  assert_equal nil, ObjectSpace.allocation_sourcefile(Object.new)
  text, list = objects.map { |object| JSON.parse(ObjectSpace.dump(object)) }
  assert_equal ["STRING", objects[0], __FILE__], text.values_at("type", "value", "file")
  assert_equal [text["address"]], list["references"]
end

spec "the numbers are true" do
  allocated = -> { GC.stat(:total_allocated_objects) }
  counts = Array.new(2) { allocated.call.then { |before| 10.times { Object.new } && allocated.call - before } }
  assert_equal 10, counts.last
  # Under stress another collection could come between.
  GC.disable
  GC.start
  reasons = GC.latest_gc_info.values_at(:major_by, :gc_by)
  GC.enable
  assert_equal %i[force method], reasons
  assert_equal([40, 80, 160, 320, 640], GC.stat_heap.values.map { |pool| pool[:slot_size] })
end

spec "each_object finds instances" do
  kind = Class.new
  instances = Array.new(3) { kind.new }
  assert_equal instances.map(&:object_id).sort, ObjectSpace.each_object(kind).map(&:object_id).sort
end
