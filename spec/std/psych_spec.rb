require_relative "../helper"
require "psych"
require "bigdecimal"
require "stringio"

Pair = Struct.new(:left, :right)
Size = Data.define(:width)
class Label < String; end
class Shelf < Array; end
class Index < Hash; end

class Link
  attr_accessor :target
end

class Temperature
  yaml_tag "!celsius"
  attr_reader :degrees

  def initialize(degrees) = @degrees = degrees
  def encode_with(coder) = coder.represent_scalar("!celsius", @degrees.to_s)
  def init_with(coder) = @degrees = Float(coder.scalar)
end

def round_trip(object) = Psych.unsafe_load(Psych.dump(object))

spec "Ruby's own objects come back" do
  [Pair.new(1, "b"), Size.new(3), 1...5, 2/3r, 1 + 2i, %r{a/b}ix, Set[1, :a], Comparable, Encoding::BINARY, :"", BigDecimal("1.5"),
   Label.new("12"), Shelf[1], Index[1, 2], Psych::Omap["a", 1], DateTime.new(2024, 1, 2, 3, 4, 5, "+09:00")].each do |object|
    assert_equal object, round_trip(object)
  end
  error = round_trip(KeyError.new("gone").tap { |raised| raised.set_backtrace(["a.rb:1"]) })
  assert_equal [KeyError, "gone", ["a.rb:1"]], [error.class, error.message, error.backtrace]
end

spec "an object keeps its variables, and may refer to itself" do
  link = Link.new.tap { |object| object.target = object }
  assert_equal "--- &1 !ruby/object:Link\ntarget: *1\n", link.to_yaml
  loaded = round_trip(link)
  assert loaded.target.equal?(loaded)
  shelf = Shelf[1].tap { |object| object.instance_variable_set(:@name, "top") }
  assert_equal "top", round_trip(shelf).instance_variable_get(:@name)
  assert_raises(ArgumentError, "undefined class/module No::Such") { Psych.unsafe_load("!ruby/object:No::Such {}") }
end

spec "a class can choose its tag and form" do
  assert_equal "--- !celsius 21.5\n", Temperature.new(21.5).to_yaml
  assert_equal 4.0, Psych.safe_load("!celsius 4", permitted_classes: [Temperature]).degrees
  assert_raises(Psych::DisallowedClass) { Psych.safe_load("!celsius 4") }
  Psych.add_domain_type("shop.test,2024", "upper") { |tag, text| [tag, text.upcase] }
  assert_equal ["tag:shop.test,2024:upper", "A"], Psych.load("!upper a")
end

spec "nodes keep their places and styles, and can be written again" do
  text = "%TAG !s! tag:shop.test,2024:\n---\na: &x !s!item [1, 'two']\nb: *x\nc: >\n  one\n\n  two three\n"
  stream = Psych.parse_stream(text)
  assert_equal text, stream.yaml
  two = stream.grep(Psych::Nodes::Scalar).find { |node| node.value == "two" }
  assert_equal [2, 18, Psych::Nodes::Scalar::SINGLE_QUOTED], [two.start_line, two.start_column, two.style]
  two.value = "2"
  assert_equal [1, "2"], stream.to_ruby[0]["b"]
end

spec "a parser's events can drive an emitter" do
  recorder = Psych::Handlers::Recorder.new
  Psych::Parser.new(recorder).parse("- a\n")
  assert_equal %i[start_stream start_document start_sequence scalar end_sequence end_document end_stream], recorder.events.map(&:first)
  io = StringIO.new
  emitter = Psych::Emitter.new(io)
  assert_raises(RuntimeError, "expected STREAM-START") { emitter.end_mapping }
  recorder.events.each { |name, arguments| emitter.public_send(name, *arguments) }
  assert_equal "- a\n", io.string
end

spec "a visitor can be subclassed, and a reopened class is obeyed" do
  shouting = Class.new(Psych::Visitors::ToRuby) { define_method(:visit_Psych_Nodes_Scalar) { |node| node.value.upcase } }
  assert_equal ["A"], shouting.create.accept(Psych.parse("- a"))
  Psych::ScalarScanner.prepend(Module.new { define_method(:tokenize) { |text| text == "no" ? text : super(text) } })
  assert_equal ["no", true], Psych.load("[no, yes]")
end
