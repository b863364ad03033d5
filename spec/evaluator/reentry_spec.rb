# Ruby code that runs in the middle of an operation may change what the evaluator had already looked up.
require_relative "../helper"

class Money
  attr_reader :cents

  def initialize(cents = 5) = @cents = cents
  def +(_other) = :money
  def -@ = :debt
end

spec "an operator that is redefined while its operand runs calls the right method afterward" do
  add = ->(left, right) { left + right.call }
  meddle = lambda do
    Integer.class_eval do
      alias_method :old_plus, :+
      def +(other) = old_plus(other)
    end
    assert_equal :money, add.(Money.new, -> { 0 })
    "b"
  end
  assert_equal ["ab", "ab", :money], [add.("a", meddle), add.("a", -> { "b" }), add.(Money.new, -> { 0 })]
end

spec "the same holds for a unary operator" do
  negate = ->(operand) { -operand.call }
  meddle = lambda do
    Float.class_eval { def -@ = 0.0 - self }
    assert_equal :debt, negate.(-> { Money.new })
    "text"
  end
  assert_equal ["text", "text", :debt], [negate.(meddle), negate.(-> { "text" }), negate.(-> { Money.new })]
end

spec "a call whose receiver runs the same call for another kind of method gets its own answer" do
  receivers = [
    Money.new(1), Struct.new(:other, :cents).new(0, 2), Class.new { def cents = 3 }.new,
    Class.new { define_method(:cents) { 4 } }.new, Class.new(Array) { alias_method :cents, :size }.new(5),
    Class.new { def cents(extra = 6) = extra }.new
  ]
  receivers.each.with_index(1).to_a.repeated_permutation(2) do |(outer, outer_cents), (inner, inner_cents)|
    ask = eval("->(receiver) { receiver.call.cents }")
    2.times do
      assert_equal outer_cents, ask.(-> { assert_equal inner_cents, ask.(-> { inner }); outer })
      assert_equal outer_cents, ask.(-> { outer })
    end
  end
end

def with_warning_hook(hook)
  Warning.define_singleton_method(:warn) { |*, **| hook.call }
  yield
ensure
  Warning.singleton_class.remove_method(:warn)
end

def binding_with_variables(count) = eval("#{(1..count).map { |index| "v#{index} = #{index};" }.join} binding")

spec "a warning hook may add a variable to the Binding that is being evaluated" do
  scope = binding_with_variables(50)
  warnings = 0
  with_warning_hook(-> { scope.local_variable_set(:added, warnings += 1) }) do
    scope.eval("if (fresh = 1) then end; #{(2..50).map { |index| "v#{index} = 0;" }.join}")
  end
  GC.start
  assert_equal([1, 0, 0, 1, 1], %i[v1 v2 v50 added fresh].map { |name| scope.local_variable_get(name) })
end

spec "a warning hook may evaluate more code in that Binding" do
  scope = binding_with_variables(3)
  answer = with_warning_hook(-> { scope.eval("late = v3 * 2") }) { scope.eval("if (v1 = 7) then end; [v1, v2, late]") }
  assert_equal [7, 2, 6], answer
end

spec "a frozen literal refuses a singleton class" do
  literal = eval("# frozen_string_literal: true\n'shared text'")
  assert_raises(TypeError, "can't define singleton") { literal.singleton_class }
  assert_raises(TypeError, "can't define singleton") { literal.instance_eval { def extra = 1 } }
  assert_equal 1, eval("# frozen_string_literal: true\ncase 'shared text' when 'shared text' then 1 end")
  assert_equal true, "shared text".dup.freeze.singleton_class.singleton_class?
end

spec "a case still works when ObjectSpace has given a singleton class to one of its literals" do
  choose = ->(text) { case text when "reached from outside" then :found else :other end }
  ObjectSpace.each_object(String) { |text| text.singleton_class if !text.frozen? && text.end_with?("from outside") }
  assert_equal %i[found other], [choose.("reached from outside"), choose.("else")]
end

spec "a copied Hash finds a key that has since been given a singleton class" do
  keys = Array.new(8) { |index| "key #{index}".dup.freeze }
  original = keys.to_h { |key| [key, true] }
  keys.each(&:singleton_class)
  copy = { small: 1 }.replace(original)
  assert_equal(8, (0...8).count { |index| copy["key #{index}"] })
end

def spin_after_passing_a_block
  @spinning = trap("USR1") { break } || true
  nil while @spinning
end

spec "a signal's handler can't break from a call that has returned" do
  Thread.new do
    Thread.pass until @spinning
    Process.kill(:USR1, Process.pid)
  end
  assert_raises(LocalJumpError) { spin_after_passing_a_block }
end
