# frozen_string_literal: true

require "json"

module JSON
  # Reads and writes with options that are given once. It calls no `to_json`: its block is given each object that
  # JSON has no form for, and whether that is a key, and answers what to write instead.
  class Coder
    def initialize(options = nil, &as_json)
      @state = State.new({ **options, strict: true, **({ as_json: } if as_json) }).freeze
      @reading = Parser::Config.new(options).freeze
    end

    def dump(object, port = nil) = @state.generate(object, port)
    alias generate dump

    def load(source) = @reading.parse(source)
    alias parse load

    def load_file(path) = @reading.parse(File.read(path, encoding: Encoding::UTF_8))
  end
end
