require_relative "../helper"

spec "clone keeps the singleton class and the frozen flag, and dup keeps neither" do
  original = Object.new
  original.instance_variable_set(:@size, 3)
  def original.shout = "hey"
  original.freeze
  assert_equal ["hey", true], [original.clone.shout, original.clone.frozen?]
  assert_equal([3, false, false], original.dup.then { [it.instance_variable_get(:@size), it.frozen?, it.respond_to?(:shout)] })
  refute original.clone(freeze: false).frozen?
  assert_raises(ArgumentError, "can't unfreeze Integer") { 1.clone(freeze: false) }
end

spec "inspect shows instance variables and survives a cycle" do
  object = Object.new
  object.instance_variable_set(:@me, object)
  assert_equal "#<Object @me=#<Object ...>>", object.inspect.gsub(/:0x\h+/, "")
end

spec "variable names are checked" do
  assert_raises(NameError, "'size' is not allowed as an instance variable name") { instance_variable_get("size") }
  assert_raises(NameError, "wrong constant name lower") { Object.const_get(:lower) }
end

spec "throw goes to the innermost catch of its tag, through ensure" do
  steps = []
  result = catch(:outer) do
    catch(:inner) { steps << catch(:outer) { throw :outer, 1 } }
    begin
      throw :outer, 2
    ensure
      steps << :ensure
    end
  end
  assert_equal [2, [1, :ensure]], [result, steps]
  assert_equal :outer, assert_raises(UncaughtThrowError, "uncaught throw :outer") { throw :outer }.tag
end

spec "loop answers the result of the StopIteration that ends it" do
  source = [1].each
  assert_equal([1], loop { source.next })
  assert_equal Float::INFINITY, loop.size
end

spec "public_send refuses what send allows" do
  assert_equal "1", 1.send(:String, 1)
  assert_raises(NoMethodError, "private method 'String' called for an instance of Integer") { 1.public_send(:String, 1) }
end

spec "a Binding keeps the variables that eval adds, and they stay out of the method" do
  outer = 1
  scope = binding
  scope.eval("added = outer + 1", __FILE__, __LINE__)
  scope.local_variable_set(:outer, 5)
  assert_equal [2, 5], [scope.local_variable_get(:added), outer]
  refute local_variables.include?(:added)
end

spec "instance_eval defines singleton methods, and class_eval instance methods" do
  klass = Class.new
  klass.instance_eval { def one = 1 }
  klass.class_eval("def two = 2", __FILE__, __LINE__)
  assert_equal [1, 2], [klass.one, klass.new.two]
end

spec "warn goes through Warning, with the caller's line for uplevel" do
  heard = []
  Warning.define_singleton_method(:warn) { |text, category: nil| heard << [text, category] }
  warn "careful", uplevel: 0
  warn "hidden", category: :deprecated
  assert_equal [["#{__FILE__}:#{__LINE__ - 2}: warning: careful\n", nil]], heard
ensure
  Warning.singleton_class.remove_method(:warn)
end

spec "trace_var hears assignments until untrace_var" do
  heard = []
  trace_var(:$watched) { heard << it }
  $watched = 1
  untrace_var(:$watched)
  $watched = 2
  assert_equal [1], heard
end

spec "what Balas lacks says so by name, and is not defined" do
  assert_raises(NotImplementedError, /TracePoint/) { TracePoint }
  assert_equal nil, defined?(RubyVM)
end

spec "a part of the stack is the same as that part of the whole" do
  [1].each do
    whole = caller(0).drop(1)
    assert_equal [whole[0, 2], whole[1..2], []], [caller(1, 2), caller(2..3), caller(whole.size + 1, 1)]
    assert_equal nil, caller(whole.size + 2, 1)
  end
end
