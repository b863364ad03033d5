require_relative "../helper"

spec "mixing in calls the hooks, the last module first" do
  heard = []
  first, second = %i[first second].map { |name| Module.new { define_singleton_method(:included) { |_| heard << name } } }
  klass = Class.new { include first, second }
  assert_equal [%i[second first], [klass, first, second]], [heard, klass.ancestors.first(3)]
  assert_equal [true, false, nil], [klass < first, first < klass, first < second]
end

spec "private applies to attributes and define_method in the class's own body" do
  klass = Class.new do
    attr_reader :shown

    private

    attr_accessor :hidden

    define_method(:secret) { 1 }
  end
  klass.define_method(:later) { 2 }
  assert_equal %i[later shown], klass.instance_methods(false).sort
  assert_equal %i[hidden hidden= secret], klass.private_instance_methods(false).sort
end

spec "a copy of a class has its own methods, constants and singleton methods" do
  original = Class.new do
    const_set(:LIMIT, 3)
    def self.make = new
    def word = "old"
  end
  copy = original.dup
  original.remove_method(:word)
  assert_equal ["old", 3, copy], [copy.make.word, copy::LIMIT, copy.make.class]
end

spec "const_get follows a path, and only its first name can be Object's" do
  assert_equal Float::MAX, Object.const_get("Float::MAX")
  assert_equal [true, false], [Object.const_defined?("::Float"), Object.const_defined?("Float::String")]
  assert_raises(TypeError, "RUBY_PATCHLEVEL::A does not refer to class/module") { Object.const_get("RUBY_PATCHLEVEL::A") }
end

spec "a temporary name reaches nested modules, and gives way to a real one" do
  outer = Module.new
  inner = outer.const_set(:Inner, Module.new)
  outer.set_temporary_name("<draft>")
  assert_equal "<draft>::Inner", inner.name
  Object.const_set(:Published, outer)
  assert_equal "Published::Inner", inner.name
end

spec "an uninitialised class gives errors" do
  assert_raises(TypeError, "can't instantiate uninitialized class") { Class.allocate.new }
  assert_raises(TypeError, "already initialized class") { String.send(:initialize) }
end

spec "a class's singleton class is an instance of Class's" do
  assert Class.new(String).singleton_class.is_a?(Class.singleton_class)
end

spec "aliasing a method to itself stops the warning about redefining it" do
  warnings = []
  Warning.define_singleton_method(:warn) { |message, **| warnings << message[/discarding old \w+/] }
  verbose, $VERBOSE = $VERBOSE, true
  Class.new do
    attr_reader :quiet, :loud
    alias_method :quiet, :quiet
    %i[quiet loud].each { |name| define_method(name) { 1 } }
  end
  assert_equal ["discarding old loud"], warnings.compact
ensure
  $VERBOSE = verbose
  Warning.singleton_class.remove_method(:warn)
end

spec "a refinement lists the methods of its target" do
  refinement = Module.new { refine(Integer) { def doubled = self * 2 } }.refinements.first
  assert_equal [:doubled], refinement.instance_methods - Integer.instance_methods
  assert refinement.instance_methods.include?(:succ)
  assert_equal [:doubled], refinement.instance_methods(false)
end
