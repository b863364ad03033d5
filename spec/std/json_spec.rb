require_relative "../helper"
require "json"

class Money
  def to_json(*arguments) = { "cents" => 5 }.to_json(*arguments)
end

spec "parsing" do
  text = '{"a": [1, -2.5e1, 123456789012345678901, true, null], "b\n": "\u00e9\ud83d\ude00\"", "a2": {}}'
  expected = { "a" => [1, -25.0, 123_456_789_012_345_678_901, true, nil], "b\n" => "é😀\"", "a2" => {} }
  assert_equal expected, JSON.parse(text)
  assert_equal [{ a: 1 }, { a: 2 }], JSON.parse('[{"a": 1}, {"a": 2}]', symbolize_names: true)
  assert JSON.parse('["a"]', freeze: true)[0].frozen?
  assert_equal ["1.10"], JSON.parse("[1.10]", decimal_class: String)
end

spec "a mistake is named, with its place" do
  assert_raises(JSON::ParserError, "unexpected character: ']' at line 1 column 4") { JSON.parse("[1,]") }
  ["", "01", "1.", "[1 2]", "{a: 1}", '"\ud800"', '"open', "NaN", "[] []"].each do |text|
    assert_raises(JSON::ParserError) { JSON.parse(text) }
  end
  assert_raises(JSON::NestingError) { JSON.parse("[[1]]", max_nesting: 1) }
end

spec "generating" do
  assert_equal '{"a":[1,2.5,1e+20,null,"b"],"1":"é\n\u001b\""}', JSON.generate({ a: [1, 2.5, 1e20, nil, :b], 1 => "é\n\e\"" })
  assert_equal '"\u00e9\ud83d\ude00"', JSON.generate("é😀", ascii_only: true)
  assert_equal '["1..2"]', [1..2].to_json
end

spec "an object's own to_json keeps the layout" do
  assert_equal %([\n  {\n    "cents": 5\n  },\n  []\n]), JSON.pretty_generate([Money.new, []])
end

spec "what JSON can't hold is refused" do
  [Float::NAN, "\xff"].each { |value| assert_raises(JSON::GeneratorError) { JSON.generate([value]) } }
  assert_raises(JSON::NestingError) { JSON.generate([[1]], max_nesting: 1) }
end
