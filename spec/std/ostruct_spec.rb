require_relative "../helper"
require "ostruct"

spec "fields appear when assigned" do
  record = OpenStruct.new("name" => "a")
  record.size = 2
  assert_equal ["a", nil, true, false], [record.name, record.age, record.respond_to?(:size=), record.respond_to?(:age)]
  assert_equal '#<OpenStruct name="a", size=2>', record.inspect
  assert_equal [2, { name: "a" }], [record.delete_field(:size), record.to_h]
end

spec "a field hides an inherited method, which keeps a name with a bang" do
  record = OpenStruct.new(class: "first", format: "wide")
  assert_equal ["first", "wide", OpenStruct], [record.dup.class, record.format, record.class!]
end

spec "a frozen one can't change" do
  assert_raises(FrozenError) { OpenStruct.new.freeze.name = 1 }
end

spec "it gives YAML its fields, and takes them back in either form" do
  assert_equal({ "a" => 1 }, {}.tap { OpenStruct.new(a: 1).encode_with(it) })
  coder = Data.define(:map)
  [{ "a" => 1 }, { "table" => { a: 1 } }].each do |fields|
    assert_equal(OpenStruct.new(a: 1), OpenStruct.allocate.tap { it.init_with(coder.new(fields)) })
  end
end

spec "a wrong call is blamed on its caller" do
  assert assert_raises(NoMethodError) { OpenStruct.new.size(1) }.backtrace.first.start_with?(__FILE__)
end

spec "a subclass's method_missing sees only fields that aren't there" do
  strict = Class.new(OpenStruct) { def method_missing(name, *) = raise(KeyError, name.to_s) }
  settings = strict.new(port: 1)
  settings.port += 1
  assert_equal 2, settings.port
  assert_raises(KeyError, "host") { settings.host }
end
