require_relative "../helper"
require "forwardable"
require "stringio"

spec "the target may be a module, or a method named like a keyword" do
  front = Class.new do
    extend Forwardable
    def_delegator Math, :sqrt
    def_delegator :class, :superclass
  end
  assert_equal [3.0, Object], [front.new.sqrt(9), front.new.superclass]
end

spec "a private method is reached with a warning, and other errors pass through" do
  target = Class.new do
    def faulty = secret(1).missing
    private def secret(number) = number + 1
  end
  front = Struct.new(:target).extend(Forwardable)
  front.def_delegators :target, :secret, :faulty
  $stderr = StringIO.new
  assert_equal 2, front.new(target.new).secret(1)
  assert $stderr.string.include?("forwarding to private method")
  assert_raises(NoMethodError, /missing/) { front.new(target.new).faulty }
ensure
  $stderr = STDERR
end

spec "Forwardable passes keywords, blocks and operators" do
  klass = Class.new do
    extend Forwardable
    def_delegators :@items, :<<, :map, :[]=
    def_delegator :number, :round, :rounded
    def initialize = @items = []
    def number = 2.5
  end
  object = klass.new
  object << 1
  object[1] = 2
  assert_equal [[2, 4], 2], [object.map { it * 2 }, object.rounded(half: :even)]
end
