require_relative "../helper"
require "delegate"

spec "SimpleDelegator passes on what it doesn't define" do
  wrapper = Class.new(SimpleDelegator) { def first = "<#{super}>" }.new([1, 2])
  assert_equal ["<1>", 2, "[1, 2]", true], [wrapper.first, wrapper.size, wrapper.inspect, wrapper == [1, 2]]
  assert_equal [true, false], [wrapper.respond_to?(:push), wrapper.respond_to?(:upcase)]
  assert_raises(NoMethodError) { wrapper.upcase }
end

spec "a copy of a delegator has a copy of its target" do
  wrapper = DelegateClass(Array).new([1])
  assert_equal [[1, 2], [1]], [wrapper.dup << 2, wrapper.__getobj__]
end

spec "a delegator's methods can ask about themselves" do
  decorated = Class.new(SimpleDelegator) { def about(local = 1) = [block_given?, __method__, __dir__, binding.local_variable_get(:local)] }
  assert_equal([true, :about, __dir__, 1], decorated.new([]).about { nil })
end

spec "a DelegateClass finds methods that its model gains later" do
  model = Class.new
  wrapper = DelegateClass(model)
  model.define_method(:late) { 1 }
  assert_equal :late, wrapper.instance_method(:late).name
  assert_raises(NameError) { wrapper.instance_method(:never) }
end

spec "an exception equals its delegator" do
  error = IOError.new("closed")
  assert error == SimpleDelegator.new(error)
end
