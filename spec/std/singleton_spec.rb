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

spec "tests can reset the instance by its variable's name" do
  single = Class.new { include Singleton }
  first = single.instance
  single.instance_variable_set(:@singleton__instance__, nil)
  refute first.equal?(single.instance)
end

spec "a RactorLocalSingleton has one instance here" do
  single = Class.new { include RactorLocalSingleton }
  assert single.instance.equal?(single.instance)
  assert_raises(NoMethodError) { single.new }
end
