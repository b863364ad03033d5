require_relative "../helper"

Point = Struct.new(:x, :y) { def sum = x + y }
Size = Data.define(:width, :height) { def initialize(width:, height: 1) = super }

spec "a Struct takes its members by position or by name" do
  assert_equal [[1, nil], 3], [Point.new(1).to_a, Point.new(y: 2, x: 1).sum]
  assert_raises(ArgumentError, "struct size differs") { Point.new(1, 2, 3) }
  assert_raises(ArgumentError, "unknown keywords: z") { Point.new(z: 1) }
end

spec "members are reached by name or offset" do
  point = Point.new(1, 2)
  point["x"] = 5
  assert_equal [5, 2], [point[:x], point[-1]]
  assert_raises(NameError, "no member 'z' in struct") { point[:z] }
  assert_raises(IndexError, "offset 2 too large for struct(size:2)") { point[2] }
end

spec "equal Structs are the same key" do
  assert_equal :found, { Point.new(1, "a") => :found }[Point.new(1, "a")]
end

spec "a Struct that contains itself can be shown" do
  point = Point.new(1)
  point.y = point
  assert_equal "#<struct Point x=1, y=#<struct Point:...>>", point.inspect
end

spec "Data is frozen, and goes through its own initialize" do
  size = Size.new(3)
  assert_equal ["#<data Size width=3, height=1>", true], [size.inspect, size.frozen?]
  assert_equal Size.new(3, 2), size.with(height: 2)
  assert_raises(ArgumentError, "missing keyword: :b") { Data.define(:a, :b).new(1) }
end

spec "both match patterns" do
  assert((Point.new(1, 2) in [1, 2]))
  assert((Size.new(3) in { width: 3, height: 1 }))
end
