require_relative "../helper"

Point = Data.define(:x, :y)

def classify(value)
  case value
  in nil | false then :nothing
  in 100.. | ..0 unless value == 0 then :outside
  in Point[x:, y: ^x] then :diagonal
  in [Integer => first, *rest] then [first, rest]
  in [*, :mark, after, *] then after
  in { name: String => name, **nil } then name
  in kind:, **rest
    [kind, rest]
  else :other
  end
end

spec "case … in tries each kind of pattern" do
  values = [nil, 200, 0, [1, 2], [:a, :mark, :b], Point.new(1, 1), { name: "n" }, { kind: 1, name: "n" }]
  assert_equal([:nothing, :outside, :other, [1, [2]], :b, :diagonal, "n", [1, { name: "n" }]], values.map { classify(it) })
end

spec "in answers whether a value matches" do
  assert(({ a: [1, 2] } in { a: [_, ^(1 + 1)] }))
  refute(({ a: 1 } in {}))
end

spec "=> binds or raises" do
  { a: 1, b: [2] } => a:, b: [b]
  assert_equal [1, 2], [a, b]
  assert_raises(NoMatchingPatternKeyError, "{a: 1}: key not found: :b") { { a: 1 } => { b: } }
  assert_raises(NoMatchingPatternError, "1: String === 1 does not return true") { 1 => String }
end

spec "a hash pattern allocates nothing for a subject that has no keys" do
  before = GC.stat(:total_allocated_objects)
  1000.times { |number| raise "matched" if number in { name: String } }
  assert GC.stat(:total_allocated_objects) - before < 500
end
