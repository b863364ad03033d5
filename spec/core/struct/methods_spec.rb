require_relative "../../examples"

spec "a Struct is a collection of its members" do
  gives(5) { Struct.new(:a).new([5]).dig(:a, 0) }
  gives([[:a, 1], [:b, 2]]) { Struct.new(:a, :b).new(1, 2).each_pair.to_a }
  gives([2]) { Struct.new(:a, :b).new(1, 2).filter { |n| n > 1 } }
  gives({ a: 1, b: 2 }) { Struct.new(:a, :b).new(1, 2).to_h }
  gives(true) { Struct.new(:a, keyword_init: true).keyword_init? }
  gives("#<data a=1, b=3>") { Data.define(:a, :b).new(1, 2).with(b: 3).inspect }
end
