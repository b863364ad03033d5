# frozen_string_literal: true

require "json/version"
require "json/parser"
require "json/state"

# Reads and writes JSON. The parser and the generator are native.
module JSON
  NaN = Float::NAN
  Infinity = Float::INFINITY
  MinusInfinity = -Float::INFINITY
  JSON_LOADED = true

  class JSONError < StandardError; end

  class ParserError < JSONError
    attr_reader :line, :column
  end

  class NestingError < ParserError; end

  class GeneratorError < JSONError
    attr_reader :invalid_object

    def initialize(message = nil, invalid_object = nil)
      super(message)
      @invalid_object = invalid_object
    end

    def detailed_message(...) = @invalid_object.nil? ? super : "#{super}\nInvalid object: #{@invalid_object.inspect}"
  end

  # Text that is JSON already, and is written as it is.
  Fragment = Struct.new(:json) do
    def initialize(json) = super(Primitive.to_str(json))
    def to_json(_state = nil, *) = json
  end

  autoload :Coder, "json/coder"
  autoload :GenericObject, "json/generic_object"

  Parser = Ext::Parser
  State = Ext::Generator::State

  PRETTY = { indent: "  ", space: " ", object_nl: "\n", array_nl: "\n" }.freeze
  PRETTY_STATE = State.new(PRETTY).freeze
  DUMPING = { max_nesting: false, allow_nan: true }.freeze
  DUMPING_STATE = State.new(DUMPING).freeze
  private_constant :PRETTY, :PRETTY_STATE, :DUMPING, :DUMPING_STATE

  @dump_default_options = DUMPING
  # With `create_additions: nil` they are made, with a warning.
  @load_default_options = { allow_nan: true, allow_blank: true, create_additions: nil }.freeze
  @unsafe_load_default_options = { max_nesting: false, allow_nan: true, allow_blank: true, create_additions: true }.freeze

  class << self
    attr_writer :parser, :generator, :state

    def const_missing(name)
      return super unless name == :PRETTY_STATE_PROTOTYPE

      warn "JSON::#{name} is deprecated and will be removed in json 3.0.0, just use JSON.pretty_generate", uplevel: 1, category: :deprecated
      State.new(PRETTY)
    end

    def parser = @parser || Parser
    def generator = @generator || Ext::Generator
    def state = @state || State

    # The key under which an object's class is written. Each thread has its own.
    def create_id = Thread.current[:json_create_id] || "json_class"

    def create_id=(name)
      Thread.current[:json_create_id] = name.dup.freeze
    end

    def [](object, options = nil)
      text = object.respond_to?(:to_str) && object.to_str
      text.is_a?(String) ? parse(text, options) : generate(object, options)
    end

    def _dump_default_options = @dump_default_options
    def _load_default_options = @load_default_options
    def _unsafe_load_default_options = @unsafe_load_default_options

    # A program may change the Hash that it gets. Until one asks, it is frozen, so that Ractors can read it.
    def dump_default_options = own_options(:dump_default_options, @dump_default_options)
    def load_default_options = own_options(:load_default_options, @load_default_options)
    def unsafe_load_default_options = own_options(:unsafe_load_default_options, @unsafe_load_default_options)

    def dump_default_options=(options)
      own_options(:dump_default_options, options)
    end

    def load_default_options=(options)
      own_options(:load_default_options, options)
    end

    def unsafe_load_default_options=(options)
      own_options(:unsafe_load_default_options, options)
    end

    helper def own_options(name, options)
      Primitive::JSON.deprecate("JSON.#{name}")
      instance_variable_set(:"@#{name}", options.frozen? ? options.dup : options)
    end
  end

  module_function

  def parse(source, options = nil) = options.nil? ? Primitive::JSON.read(source) : Primitive::JSON.read_with(source, options)

  def parse!(source, options = nil) = JSON.parse(source, { max_nesting: false, allow_nan: true, **options })

  def load_file(path, options = nil) = JSON.parse(File.read(path, encoding: Encoding::UTF_8), options)

  def load_file!(path, options = nil) = JSON.parse!(File.read(path, encoding: Encoding::UTF_8), options)

  def load(source, on_load = nil, options = nil) = Primitive::JSON.load(source, on_load, options, JSON._load_default_options)

  def unsafe_load(source, on_load = nil, options = nil) = Primitive::JSON.load(source, on_load, options, JSON._unsafe_load_default_options)

  def generate(object, options = nil) = Primitive::JSON.write(object, options && State.from_state(options), false)

  def pretty_generate(object, options = nil)
    return Primitive::JSON.write(object, PRETTY_STATE, false) unless options

    JSON.generate(object, options.is_a?(State) ? options : PRETTY.merge(Primitive::JSON.options_from(options)))
  end

  # After the object come an IO, a limit on nesting and a Hash of options, any of which may be left out.
  def dump(object, *arguments)
    options = JSON._dump_default_options
    return Primitive::JSON.write(object, DUMPING_STATE, false) if arguments.empty? && options.equal?(DUMPING)

    extra = arguments.pop if arguments.last.is_a?(Hash)
    port = arguments.shift if arguments.first.nil? || arguments.first.respond_to?(:write) || arguments.first.respond_to?(:to_io)
    port = port.to_io if port.respond_to?(:to_io) && !port.respond_to?(:write)
    options = options.merge(max_nesting: arguments.first) if arguments.first
    State.generate(object, extra ? options.merge(extra) : options, port)
  rescue NestingError
    raise ArgumentError, "exceed depth limit"
  end

  def fast_generate(object, options = nil)
    Primitive::JSON.deprecate("JSON.fast_generate", "JSON.generate")
    JSON.generate(object, options.is_a?(State) ? options : { max_nesting: false, **options })
  end

  { unparse: :generate, fast_unparse: :generate, pretty_unparse: :pretty_generate, restore: :load }.each do |old_name, name|
    define_method(old_name) do |*arguments|
      Primitive::JSON.deprecate("JSON.#{old_name}", "JSON.#{name}")
      JSON.public_send(name, *arguments)
    end
  end
end

module Kernel
  private

  def JSON(object, options = nil) = JSON[object, options]

  def j(*objects) = objects.each { |object| puts JSON.generate(object, allow_nan: true, max_nesting: false) }.then { nil }

  def jj(*objects) = objects.each { |object| puts JSON.pretty_generate(object, allow_nan: true, max_nesting: false) }.then { nil }
end
