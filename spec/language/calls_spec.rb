require_relative "../helper"

def given(*arguments, **keywords) = [arguments, keywords, block_given?]
def forward(first, ...) = [first, given(...)]
def anonymous(*, **, &) = given(*, **, &)
def every_kind(a, (b, c), d = a + 2, *e, f, g:, h: g + 1, **i, &j) = [a, b, c, d, e, f, g, h, i, j]

spec "braces bind to the nearest call, and do to the outermost" do
  near = given given { }
  far = given given do end
  assert_equal [[[[], {}, true]], {}, false], near
  assert_equal [[[[], {}, false]], {}, true], far
end

spec "a name is a variable only after its assignment" do
  assert_equal [[-1], {}, false], (given -1)
  given = 3
  assert_equal 2, (given -1)
end

spec "parameters of every kind take their arguments" do
  assert_equal [1, 2, 3, 3, [], 4, 5, 6, { z: 7 }, nil], every_kind(1, [2, 3], 4, g: 5, z: 7)
  assert_raises(ArgumentError, "missing keyword: :g") { every_kind(1, 2, 3) }
end

spec "arguments are forwarded without names" do
  assert_equal [1, [[2], { a: 3 }, true]], forward(1, 2, a: 3) { }
  assert_equal [[{ a: 1 }], {}, false], anonymous({ a: 1 })
end

spec "a block can name its parameters by position" do
  assert_equal [[[1, 2]], [3]], [[[1, 2]].map { it }, [[1, 2]].map { _1 + _2 }]
  assert_equal [[2]], [[1]].map { copy = it; copy.map { it + 1 } }
end

spec "a trailing comma takes a block's argument apart" do
  assert_equal [1], [[1, 2]].map { |first,| first }
end

spec "a block's own variables hide the outer ones" do
  name = :outer
  tap { |_; name| name = :inner }
  assert_equal :outer, name
end

spec "a bare super passes the parameters as they are now" do
  parent = Class.new { def run(*arguments, **keywords) = [arguments, keywords] }
  child = Class.new(parent) do
    def run(a, b = 2, *c, d: 4)
      a = :changed
      tap { return super }
    end
  end
  assert_equal [[:changed, 2], { d: 4 }], child.new.run(1)
end

spec "a line that starts with a dot or a logical operator continues the last" do
  value = "a"
    # A comment may come between.
    .upcase
    && "b"
  assert_equal "b", value
end
