# frozen_string_literal: true

require "json/addition"

Primitive::JSON.add(
  Range,
  write: ->(range) { { "a" => [range.begin, range.end, range.exclude_end?] } },
  read: ->(type, object) { type.new(*object["a"]) }
)
