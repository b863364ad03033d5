# frozen_string_literal: true

module JSON
  module Ext
    # Options for parsing, to be used many times.
    class ParserConfig
      def initialize(options)
        @options = options && Primitive.to_hash(options).dup.freeze
      end

      def parse(source) = JSON.parse(source, @options)
    end

    # A text and the options to parse it with.
    class Parser
      Config = ParserConfig

      def self.parse(source, options) = options.nil? ? Primitive::JSON.read(source) : Primitive::JSON.read_with(source, options)

      def initialize(source, options = nil)
        @source = Primitive.to_str(source)
        @options = options
      end

      def source = @source.dup
      def parse = Parser.parse(@source, @options)
    end
  end
end

module Primitive::JSON
  # The native parser does it all, unless an option needs Ruby code to run.
  def self.read_with(source, options)
    options = Primitive.to_hash(options)
    return Primitive::JSON.read(source, options) if options.size == 1 && options.key?(:symbolize_names)

    source = Primitive.to_str(source)
    if options[:symbolize_names] && options[:create_additions]
      raise ArgumentError, "options :symbolize_names and :create_additions cannot be  used in conjunction"
    end

    makes_additions = additions?(source, options)
    is_plain = !(makes_additions || options[:on_load] || options[:object_class] || options[:array_class] || options[:decimal_class])
    return Primitive::JSON.read(source, options) if is_plain

    require "json/reshaper"
    ::JSON::Ext::Reshaper.new(source, options, makes_additions).call(Primitive::JSON.read(source, options, true))
  end

  def self.additions?(source, options)
    return false if options.fetch(:create_additions, false) == false || options[:symbolize_names]
    return true if options[:match_string] || !source.encoding.ascii_compatible?

    bytes = source.b
    bytes.include?(::JSON.create_id.b) || bytes.include?("\\u00")
  end

  def self.load(source, on_load, options, defaults)
    on_load, options = nil, on_load if on_load.is_a?(Hash) && options.nil?
    options = options ? defaults.merge(options) : defaults
    options = options.merge(on_load: on_load.to_proc) if on_load
    source = text_of(source)
    ::JSON.parse(options[:allow_blank] && (source.nil? || source == "") ? "null" : source, options)
  end

  def self.text_of(source)
    return source.to_str if source.respond_to?(:to_str)
    return source.to_io.read if source.respond_to?(:to_io)

    source.respond_to?(:read) ? source.read : source
  end
end
