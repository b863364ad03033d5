require_relative "../helper"

def nested(depth) = depth.times.inject(nil) { |inner, _| yield inner }

spec "flatten needs no stack" do
  assert_equal [nil], nested(1_000_000) { |inner| [inner] }.flatten
end

spec "data nested too deep for the stack raises SystemStackError" do
  link = Struct.new(:inner)
  [->(inner) { [inner] }, ->(inner) { { inner: } }, ->(inner) { link.new(inner) }].each do |wrap|
    one, other = Array.new(2) { nested(1_000_000, &wrap) }
    assert_raises(SystemStackError) { one.inspect }
    assert_raises(SystemStackError) { one.hash }
    assert_raises(SystemStackError) { one == other }
  end
end

spec "a long queue keeps its order at both ends" do
  queue = []
  300_000.times { |number| number.even? ? queue.push(number) : queue.unshift(number) }
  299_998.times { |number| number.even? ? queue.shift : queue.pop }
  assert_equal [1, 0], queue
end

spec "a Hash used as a queue keeps its order" do
  window = {}
  300_000.times { |number| (window[number] = true) && window.size > 3 && window.shift }
  assert_equal [299_997, 299_998, 299_999], window.keys
end
