require_relative "../helper"

class Parent
  def greet(name, mark = "!", *, loud: false, &block) = loud ? "HI #{name}#{mark}" : "hi #{name}#{mark}" # rubocop:disable Lint/UnusedMethodArgument
  def respond_to_missing?(name, _include_private) = name == :ghost
  def method_missing(name, *arguments) = name == :ghost ? arguments : super
end

class Child < Parent
  def greet(name) = "#{super} again"
  alias hello greet
end

spec "a Method describes itself" do
  method = Child.new.method(:hello).super_method
  assert_equal [[:req, :name], [:opt, :mark], [:rest, :*], [:key, :loud], [:block, :block]], method.parameters
  assert_equal "#<Method: Parent#greet(name, mark=..., *, loud: ..., &block) #{__FILE__}:4>", method.inspect
  assert_equal [-2, "HI a!"], [method.arity, method.call("a", loud: true)]
end

spec "aliases are equal methods" do
  child = Child.new
  assert_equal child.method(:greet), child.method(:hello)
  refute child.method(:greet) == Child.new.method(:greet)
end

spec "respond_to_missing? makes a Method" do
  assert_equal [1], Child.new.method(:ghost).call(1)
  assert_raises(NameError) { Child.new.method(:spirit) }
end

spec "bind checks the receiver" do
  assert_equal "hi b!", Parent.instance_method(:greet).bind_call(Child.new, "b")
  assert_raises(TypeError, "bind argument must be an instance of Child") { Child.instance_method(:greet).bind(Parent.new) }
end

spec "a proc's optional parameters don't make its arity negative" do
  assert_equal [1, -2], [proc { |_a, _b = 1| nil }.arity, ->(_a, _b = 1) {}.arity]
end

spec "procs curry and compose" do
  add = ->(a, b, c) { a + b + c }
  assert_equal 6, add.curry[1][2, 3]
  assert_equal "7", (add >> :succ.to_proc >> method(:String)).call(1, 2, 3)
  assert_raises(ArgumentError, "wrong number of arguments (given 2, expected 3)") { add.curry(2) }
end
