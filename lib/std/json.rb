require "json/state"
require "json/reshaper"

# Reads and writes JSON. The parser and the generator are native.
module JSON
  VERSION = "2.18.0".freeze

  NaN = Float::NAN
  Infinity = Float::INFINITY
  MinusInfinity = -Float::INFINITY

  class JSONError < StandardError; end

  class ParserError < JSONError
    attr_reader :line, :column
  end

  class NestingError < ParserError; end

  class GeneratorError < JSONError
    attr_reader :invalid_object
  end

  # Text that is JSON already, and is written as it is.
  Fragment = Struct.new(:json) do
    def to_json(*) = json
  end

  class Parser
    attr_reader :source

    def initialize(source, options = nil)
      @source = Primitive.to_str(source)
      @options = options
    end

    def parse = JSON.parse(@source, @options)
  end

  PRETTY = { indent: "  ", space: " ", object_nl: "\n", array_nl: "\n" }.freeze
  private_constant :PRETTY

  @create_id = "json_class"

  class << self
    attr_accessor :create_id

    def [](object, options = nil) = object.respond_to?(:to_str) ? parse(object, options) : generate(object, options)

    def parser = Parser

    def state = State
  end

  module_function

  def parse(source, options = nil)
    return Primitive::JSON.parse_json(source) unless options

    options = Primitive.to_hash(options)
    source = Primitive.to_str(source)
    return Primitive::JSON.parse_json(source, options) unless Reshaper.needed?(source, options)

    Reshaper.new(options).call(Primitive::JSON.parse_json(source, options.except(:freeze)))
  end

  def parse!(source, options = nil) = JSON.parse(source, { max_nesting: false, allow_nan: true, **options })

  def load_file(path, options = nil) = JSON.parse(File.read(path, encoding: Encoding::UTF_8), options)

  def load_file!(path, options = nil) = JSON.parse!(File.read(path, encoding: Encoding::UTF_8), options)

  def load(source, on_load = nil, options = nil)
    on_load, options = nil, on_load if on_load.is_a?(Hash) && options.nil?
    options = { allow_nan: true, allow_blank: true, create_additions: !options&.[](:symbolize_names), on_load:, **options }
    source = source.respond_to?(:to_io) ? source.to_io.read : source.read if !source.respond_to?(:to_str) && source.respond_to?(:read)
    JSON.parse(options[:allow_blank] && (source.nil? || source == "") ? "null" : source, options)
  end

  def unsafe_load(source, on_load = nil, options = nil)
    on_load, options = nil, on_load if on_load.is_a?(Hash) && options.nil?
    JSON.load(source, on_load, { max_nesting: false, **options })
  end

  def generate(object, options = nil) = Primitive::JSON.generate_json(object, options && State.from_state(options), false)

  def fast_generate(object, options = nil) = JSON.generate(object, { max_nesting: false, **options })

  def pretty_generate(object, options = nil) = JSON.generate(object, options.is_a?(State) ? options : { **PRETTY, **options })

  def dump(object, *arguments)
    options = arguments.last.is_a?(Hash) ? arguments.pop : {}
    port = arguments.shift if arguments.first.nil? || arguments.first.respond_to?(:write)
    State.new({ allow_nan: true, max_nesting: arguments.first, **options }).generate(object, port)
  rescue NestingError
    raise ArgumentError, "exceed depth limit"
  end

  # `to_json` for the classes that JSON has a form for.
  module Builtin
    def to_json(state = nil, *) = Primitive::JSON.generate_json(self, state && State.from_state(state), true)
  end

  # `to_json` for everything else.
  module AsText
    def to_json(state = nil, *) = Primitive::JSON.generate_json(to_s, state && State.from_state(state), true)
  end

  [Hash, Array, String, Integer, Float, TrueClass, FalseClass, NilClass].each { |builtin| builtin.include(Builtin) }
  Object.include(AsText)
end

module Kernel
  private

  def JSON(object, options = nil) = JSON[object, options]

  def j(*objects) = objects.each { |object| puts JSON.generate(object, allow_nan: true, max_nesting: false) }.then { nil }

  def jj(*objects) = objects.each { |object| puts JSON.pretty_generate(object, allow_nan: true, max_nesting: false) }.then { nil }
end
