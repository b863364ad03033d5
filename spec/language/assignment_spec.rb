require_relative "../helper"

Box = Struct.new(:value)

spec "multiple assignment takes nested lists apart" do
  a, (b, *c), *, d = 1, [2, 3, 4], 5, 6, 7
  assert_equal [1, 2, [3, 4], 7], [a, b, c, d]
end

spec "multiple assignment evaluates receivers and indexes before the right side" do
  list = [0, 0]
  index = 0
  index, list[index] = 1, :set
  assert_equal [[:set, 0], 1], [list, index]
end

spec "operator assignment evaluates its receiver and index once" do
  calls = []
  list = [1]
  (calls << :receiver; list)[(calls << :index; 0)] += (calls << :value; 2)
  assert_equal [[3], %i[receiver index value]], [list, calls]
end

spec "operator assignment keeps an index that its value changes" do
  list = [10, 20]
  index = 0
  advance = -> { index += 1 }
  list[index] += advance.call
  assert_equal [11, 20], list
end

spec "safe navigation skips a whole assignment" do
  box = nil
  assert_equal nil, box&.value += raise
  box = Box.new(1)
  assert_equal 3, box&.value += 2
end

spec "||= defines a constant or a class variable that is missing" do
  holder = Module.new
  2.times { |round| holder::NAME ||= round }
  assert_equal 0, holder::NAME
  assert_equal 1, holder.module_eval("@@count ||= 1")
end

spec "a setter's result is the value given to it" do
  object = Object.new
  def object.name=(_)
    :ignored
  end
  assert_equal 1, (object.name = 1)
end

spec "a rescue modifier guards an assignment's value" do
  a = raise rescue 1
  b = raise "with an argument" rescue 2
  c, d = raise rescue [3, 4]
  assert_equal [1, 2, 3, 4], [a, b, c, d]
end

spec "a regexp literal assigns its named groups" do
  assert_equal 1, /(?<first>b)(?<second>x)?/ =~ "ab"
  assert_equal ["b", nil], [first, second]
end
