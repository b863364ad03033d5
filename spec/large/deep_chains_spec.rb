# Chains of classes, methods and blocks are as long as a program makes them, and a Fiber's stack is small.
require_relative "../helper"

def in_fiber(&block) = Fiber.new(&block).resume

spec "a deeply nested singleton class can be named in an error" do
  nested = 60_000.times.inject(Class.new) { |outer, _| outer.singleton_class }
  error = in_fiber { assert_raises(NameError) { nested.const_get(:Absent) } }
  assert_equal true, error.message.start_with?("uninitialized constant #<Class:#<Class:")
end

spec "the singleton classes of a long line of subclasses are made on demand" do
  last = 1000.times.inject(Object) { |superclass, _| Class.new(superclass) }
  made = in_fiber { last.singleton_class.singleton_class }
  assert_equal last.superclass.singleton_class.singleton_class, made.superclass
end

spec "deeply nested anonymous modules are all named at once" do
  innermost = Module.new
  outermost = 8000.times.inject(innermost) { |inner, _| Module.new.tap { |outer| outer.const_set(:M, inner) } }
  in_fiber { Object.const_set(:Outermost, outermost) }
  assert_equal "Outermost#{"::M" * 8000}", innermost.name
end

spec "a method made from a method's Proc, over and over, still describes itself" do
  object = Class.new { def relay(first, second = 1) = first + second }.new
  40_000.times { object.class.define_method(:relay, object.method(:relay).to_proc) }
  relay = object.method(:relay)
  assert_equal([-2, [%i[req first], %i[opt second]], 3], in_fiber { [relay.arity, relay.parameters, relay.call(2)] })
end

spec "a method_missing that is a Symbol's Proc, and so pushes no frame, overflows the stack cleanly" do
  Symbol.define_method(:method_missing, &:absent)
  assert_raises(SystemStackError) { in_fiber { :name.absent } }
ensure
  Symbol.remove_method(:method_missing)
end

def relay_block(depth, &block)
  relay_block(depth + 1) { block.call }
rescue SystemStackError
  proc { depth }
end

spec "a chain of blocks that fills the stack can be captured at its end" do
  assert_equal true, in_fiber { relay_block(0) }.call > 100
end
