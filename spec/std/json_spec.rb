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

spec "a key that comes twice is refused on request" do
  assert_raises(JSON::ParserError, 'duplicate key "b" at line 2 column 2') { JSON.parse(%([\n {"a":1,"b":2,"b":3}]), allow_duplicate_key: false) }
  assert_raises(JSON::GeneratorError, /duplicate key "a"/) { JSON.generate({ a: 1, "a" => 2 }, allow_duplicate_key: false) }
end

spec "a Coder gives its block what JSON has no form for" do
  coder = JSON::Coder.new(symbolize_names: true) { |value, is_key| is_key ? value.to_s : value.to_a }
  assert_equal '{"1":[1,2],"raw":[ ]}', coder.dump({ 1 => 1..2, raw: JSON::Fragment.new("[ ]") })
  assert_equal({ a: 1 }, coder.load('{"a":1}'))
  assert_raises(JSON::GeneratorError, "Money not allowed in JSON") { JSON::Coder.new { |value| value }.dump([Money.new]) }
end

spec "a State is left as it was" do
  state = JSON::State.new(max_nesting: 1, script_safe: true).freeze
  assert_raises(JSON::NestingError) { state.generate([Money.new]) }
  assert_equal [0, '["<\/b>"]'], [state.depth, state.generate(["</b>"])]
  assert_raises(FrozenError) { state.indent = " " }
end

spec "text in other encodings is converted, and bytes are refused" do
  assert_equal ["é"], JSON.parse('["é"]'.encode("UTF-16LE"))
  assert_equal '"é"', "é".encode("ISO-8859-1").to_json
  assert_equal "\xFF".b, assert_raises(JSON::GeneratorError) { ["\xFF".b].to_json }.invalid_object
end

spec "parsing can make other classes, and show each value" do
  assert_equal 1, JSON.parse('{"a":{"b":1}}', object_class: JSON::GenericObject).a.b
  assert_equal({ "a" => [2] }, JSON.parse('{"a":[1]}', on_load: ->(value) { value == 1 ? 2 : value }))
end

spec "additions make objects again, but only on request" do
  %w[core rational set].each { |name| require "json/add/#{name}" }
  objects = [1...3, :name, Time.at(1, 5, :nsec), Date.new(2001, 2, 3), DateTime.new(2001, 2, 3, 4, 5, 6, "+07:00"), /a/i, 1/3r, Set[1]]
  assert_equal objects, JSON.unsafe_load(JSON.generate(objects))
  assert_equal({ "json_class" => "Symbol", "s" => "name" }, JSON.parse(:name.to_json))
  assert_equal '["name"]', JSON.generate([:name], strict: true)
end

spec "the deprecated prototype of the pretty state is still there" do
  assert_equal JSON.pretty_generate([1]), JSON.generate([1], JSON::PRETTY_STATE_PROTOTYPE.to_h)
  assert_raises(NameError) { JSON::OTHER_PROTOTYPE }
end
