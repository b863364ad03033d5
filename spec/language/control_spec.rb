require_relative "../helper"

spec "the variables of a for loop outlive it" do
  for a, (b, *c) in [[1, [2, 3]]]
    sum = a + b
  end
  assert_equal [1, 2, [3], 3], [a, b, c, sum]
end

spec "begin … end runs once before a loop modifier's test" do
  runs = []
  begin runs << :block end while false
  (runs << :plain) while false
  assert_equal [:block], runs
end

spec "break, next and redo steer a block" do
  tries = 0
  found = [1, 2, 3].each do |number|
    next if number == 1
    redo if (tries += 1) < 3
    break number, tries
  end
  assert_equal [2, 3], found
end

spec "retry starts again, else follows success, and ensure runs last" do
  steps = []
  begin
    steps << :body
    raise ArgumentError if steps.size == 1
  rescue *[TypeError, ArgumentError]
    retry
  else
    steps << :else
  ensure
    steps << :ensure
  end
  assert_equal %i[body body else ensure], steps
end

spec "a range in a condition is a flip-flop" do
  assert_equal [2, 3, 4], (1..6).select { |number| true if (number == 2)..(number == 4) }
end

spec "defined? describes an expression without running it" do
  local = 1
  answers = [defined?(local), defined?(local += 1), defined?(puts), defined?(String), defined?(@none), defined?(yield)]
  assert_equal ["local-variable", "assignment", "method", "constant", nil, nil], answers
  assert_equal 1, local
end

spec "a jump with nowhere to go is a SyntaxError" do
  assert_raises(SyntaxError, /Invalid break/) { eval("def broken = break") }
  assert_raises(SyntaxError, /Invalid retry/) { eval("retry") }
end

def leave_from_singleton_class(object)
  class << object
    return :inner
  end
  :outer
end

def leave_from_block_in_singleton_class(object)
  [object].each { |each| class << each; class << self; 1.times { return :inner }; end; end }
  :outer
end

spec "return in a singleton class's body leaves the method around it" do
  assert_equal %i[inner inner], [leave_from_singleton_class(Object.new), leave_from_block_in_singleton_class(Object.new)]
end

spec "redo runs a body again without assigning its variables again" do
  seen = []
  for level in [3]
    seen << level
    redo if (level -= 1) > 0 && seen.size < 9
  end
  [[2, 0]].each_with_index do |(left, _), _|
    seen << left
    redo if (left -= 1) > 0 && seen.size < 9
  end
  assert_equal [3, 2, 1, 2, 1], seen
end
