require "psych"

module Psych
  # Reads text, and calls a Handler for each event in it.
  class Parser
    ANY = 0
    UTF8 = 1
    UTF16LE = 2
    UTF16BE = 3

    Mark = Struct.new(:index, :line, :column)

    attr_accessor :handler
    attr_writer :external_encoding

    def initialize(handler = Handler.new)
      @handler = handler
      @external_encoding = ANY
    end

    def parse(yaml, path = yaml.respond_to?(:path) ? yaml.path : "<unknown>")
      reader = @reader = Primitive::YAML.open(Primitive::YAML.text_of(yaml), path)
      encoding = ::Encoding.default_internal
      nil until Primitive::YAML.send_event(reader, @handler, encoding) == :end_stream
      self
    end

    # Where the latest event ended.
    def mark = @reader ? Mark.new(*Primitive::YAML.position(@reader)) : Mark.new(0, 0, 0)
  end
end
