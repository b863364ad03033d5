require_relative "../helper"
require "singleton"

spec "each class has one instance of its own" do
  parent = Class.new { include Singleton }
  child = Class.new(parent)
  assert parent.instance.equal?(parent.instance)
  assert_equal child, child.instance.class
  assert_raises(NoMethodError) { parent.new }
  assert_raises(TypeError) { parent.instance.dup }
end
