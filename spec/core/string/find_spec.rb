require_relative "../../helper"

spec "a replacement can refer to the match" do
  assert_equal "a[c|b|a|d|\\|\\q]d", "abcd".sub(/(b)(c)/, '[\2|\1|\`|\\\'|\\\\|\q]')
  assert_equal "2=a", "a=2".sub(/(?<key>\w)=(?<value>\d)/, '\k<value>=\k<key>')
  assert_equal "1-?", "a-b".gsub(/\w/, Hash.new("?").update("a" => 1))
end

spec "gsub steps over empty matches by whole characters" do
  assert_equal ["-é-a-", "-é--"], ["éa".gsub("", "-"), "éa".gsub(/a*/, "-")]
end

spec "a block sees each match in $~" do
  assert_equal "A1 B2", "1a 2b".gsub(/(\d)(\w)/) { $2.upcase + $1 }
  assert_equal "0 1", ("a b".gsub(/\w/).with_index { |_, index| index })
end

spec "a block that changes or freezes the String is an error" do
  text = +"aaa"
  assert_raises(RuntimeError, "string modified") { text.gsub!("a") { text.clear } }
  text = +"aaa"
  assert_raises(FrozenError) { text.sub!("a") { text.freeze } }
end

spec "split" do
  assert_equal([%w[a b], ["a", "b "], ["a", "b", ""]], [0, 2, -1].map { |limit| " a  b ".split(" ", limit) })
  assert_equal([["a", "", "b"], ["a", "", "b", "", ""]], [0, -1].map { |limit| "a,,b,,".split(",", limit) })
  assert_equal [%w[a - b], %w[é a], %w[a b]], ["a-b".split(/(-)|(\+)/), "éa".split(//), "a b".split(/ */)]
end

spec "scan gives groups when there are any" do
  assert_equal [%w[a1 b2], [%w[a 1], %w[b 2]]], ["a1 b2".scan(/\w\d/), "a1 b2".scan(/(\w)(\d)/)]
end

spec "positions are in characters, or in bytes that start one" do
  assert_equal([1, 3, 2, 5], %i[index rindex byteindex byterindex].map { |name| "éaéa".public_send(name, /a/) })
  assert_equal [3, 1, nil], ["éaéa".index("a", 2), "éaéa".rindex("a", -2), "a".index("", 2)]
  assert_equal [1, "aaa"], ["baaa".rindex(/a+/, 1), $&]
  assert_raises(IndexError) { "é".byteindex("a", 1) }
  refute "é".start_with?("\xC3")
end

spec "partition" do
  assert_equal [%w[a = b=c], %w[a=b = c], ["", "", "a"]], ["a=b=c".partition("="), "a=b=c".rpartition(/=/), "a".rpartition("=")]
end
