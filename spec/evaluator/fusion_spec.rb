require_relative "../helper"

class Box
  attr_accessor :item

  def initialize(item) = @item = item
  def plain = @item
end

def outcome
  yield.inspect
rescue StandardError => e
  e.class
end

spec "a fused operator agrees with the method, however its operands are written and whatever it saw before" do
  random = Random.new(7)
  values = [0, 1, -3, 2**62 - 1, -2**62, 2**70, 1.5, 1e300, nil, :a, "ab", "é", [4, 5, 6], { 1 => 2 }]
  operands = ->(name) { [name, "@#{name}", "#{name}_box.item", "#{name}_box.plain", "(#{name}.itself)"] }
  uses = {
    "%s" => :itself.to_proc, "x = %s; x" => :itself.to_proc, "@x = %s; @x" => :itself.to_proc,
    "(%s) ? 1 : 2" => ->(value) { value ? 1 : 2 }, "(%s) && 1" => ->(value) { value && 1 }, "(%s) || 1" => ->(value) { value || 1 }
  }
  %w[+ - / % < <= > >= == != & | [] equal?].each do |operator|
    uses.each do |use, finish|
      left, right = %w[a b].map { |name| operands.(name).sample(random:) }
      expression = { "[]" => "#{left}[#{right}]", "equal?" => "#{left}.equal?(#{right})" }.fetch(operator, "#{left} #{operator} #{right}")
      body = use.sub("%s") { expression }
      body = "1.then { #{body} }" if random.rand(3).zero?
      tester = Object.new
      tester.instance_eval("def run(a, b, a_box, b_box) = (@a, @b = a, b; #{body})", __FILE__, __LINE__)
      [[1, 1], [1, 1], *Array.new(5) { values.sample(2, random:) }].each do |a, b|
        expected = outcome { finish.(a.send(operator, b)) }
        assert_equal [body, a, b, expected], [body, a, b, outcome { tester.run(a, b, Box.new(a), Box.new(b)) }]
      end
    end
  end
end

spec "a fused attribute sees its method replaced, another shape, and a singleton method" do
  box = Class.new(Box)
  ask = lambda do |object|
    item = object.item
    plain = object.plain
    [item, plain, object.item == 1 ? :one : :other]
  end
  3.times { assert_equal [1, 1, :one], ask.(box.new(1)) }
  other = box.allocate.tap { it.instance_variable_set(:@first, 0) }
  assert_equal [nil, nil, :other], ask.(other)
  special = box.new(1)
  def special.item = 2
  assert_equal [2, 1, :other], ask.(special)
  3.times { ask.(box.new(1)) }
  box.define_method(:item) { 3 }
  box.define_method(:plain) { 4 }
  assert_equal [3, 4, :other], ask.(box.new(1))
end

spec "an operand runs once when the one after it has changed" do
  count = 0
  box = Class.new(Box)
  object = box.new(1)
  step = lambda do
    box.define_method(:item) { 10 } if (count += 1) == 4
    count
  end
  add = ->(other) { step.() + other.item }
  assert_equal [2, 3, 4, 14, 15], Array.new(5) { add.(object) }
end

spec "a fused constant sees a new value" do
  holder = Module.new
  holder.const_set(:LIMIT, 1)
  holder.module_eval("def self.ask(n) = [(n < LIMIT ? 1 : 0), LIMIT + n, [7, 8, 9][LIMIT - 1], Integer(LIMIT)]", __FILE__, __LINE__)
  3.times { assert_equal [0, 2, 7, 1], holder.ask(1) }
  holder.send(:remove_const, :LIMIT)
  holder.const_set(:LIMIT, 3)
  assert_equal [1, 4, 9, 3], holder.ask(1)
end

spec "an index that is a sum may stop being a small one" do
  read = ->(container, index) { container[index + 1] }
  write = ->(container, index) { container[index - 1] = :set }
  list = [1, 2, 3]
  assert_equal([2, 3, nil, 1, 3, 3], [0, 1, 2, -1, -2, 1.5].map { read.(list, it) })
  assert_equal :big, read.({ 2**62 => :big }, 2**62 - 1)
  [1, 1, 0, 6].each { write.(list, it) }
  assert_equal [:set, 2, :set, nil, nil, :set], list
  assert_raises(FrozenError) { write.(list.freeze, 1) }
end

spec "a site that has read an attribute named size still measures other things" do
  sized = Class.new do
    attr_reader :size

    def initialize = @size = 9
  end
  measure = ->(object) { object.size }
  assert_equal [2, 9, 9, 1, 3, 0], [[1, 2], sized.new, sized.new, "é", [1, 2, 3], {}].map(&measure)
end

spec "a site that has met an object's own operator still adds numbers" do
  money = Class.new(Box) { def +(other) = item + other }
  add = lambda do |left|
    sum = left + 1
    sum
  end
  assert_equal [2, 6, 6, 2, 2.5], [1, money.new(5), money.new(5), 1, 1.5].map(&add)
end

spec "a multiple assignment that ends initialize has a value unless new called it" do
  pair = Class.new do
    attr_reader :first, :last

    def initialize(first, last) = (@first, @last = first, last)
  end
  heir = Class.new(pair) { def initialize(first, last) = @first = super }
  3.times do
    assert_equal [2, [1, 2], [3, 4]], [pair.new(1, 2).last, heir.new(1, 2).first, pair.allocate.send(:initialize, 3, 4)]
  end
end

spec "a reader that is called by name follows each object's shape" do
  late = Box.allocate.tap { it.instance_variable_set(:@first, 0) }
  late.item = 2
  assert_equal [1, 2, nil, 3], [Box.new(1), late, Box.allocate, Box.new(3)].map(&:item)
end

spec "a loop that steps by an attribute sees it redefined midway" do
  link = Class.new(Box)
  node = (1..9).inject(nil) { |rest, _| link.new(rest) }
  steps = 0
  while node
    steps += 1
    link.define_method(:item) { nil } if steps == 5
    node = node.item
  end
  assert_equal 5, steps
end

spec "a loop's counter may overflow, or become a Float" do
  number = 2**62 - 3
  limit = 2**62 + 2
  number += 1 while number < limit
  assert_equal limit, number
  number = 0
  step = 1
  while number <= limit
    step = 1e19 if number == 3
    number += step
  end
  assert_equal 1e19, number
end

spec "a block's turns share no variables, whether or not some are captured" do
  seen = []
  closures = []
  6.times do |index|
    seen << (own ||= index) # rubocop:disable Lint/UselessAssignment
    closures << -> { [index, own] } if index.odd?
  end
  assert_equal [0, 1, 2, 3, 4, 5], seen
  assert_equal [[1, 1], [3, 3], [5, 5]], closures.map(&:call)
  seen.clear
  3.times { seen << (own ||= seen.size) } # rubocop:disable Lint/UselessAssignment
  assert_equal [0, 1, 2], seen
end

spec "next, redo and break work in any turn of a block" do
  seen = []
  stop = 9.downto(0) do |number|
    next if number == 8

    seen << number
    redo if seen.size == 3
    break :stopped if number == 5
  end
  assert_equal [:stopped, [9, 7, 6, 6, 5]], [stop, seen]
  assert_raises(ArgumentError) { [1].each(&-> {}) }
end

spec "an inlined sum, abs and equal? see redefinition" do
  read = ->(list, index) { [list[index - 1], index.abs, index.equal?(0)] }
  3.times { assert_equal [:a, 1, false], read.([:a, :b], 1) }
  Integer.prepend(Module.new do
    def -(_other) = 1
    def abs = :abs
    def equal?(_other) = :equal
  end)
  assert_equal [:b, :abs, :equal], read.([:a, :b], 1)
end
