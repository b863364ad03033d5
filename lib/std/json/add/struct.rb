# frozen_string_literal: true

require "json/addition"

Primitive::JSON.add(
  Struct,
  write: ->(record) { { "v" => record.deconstruct } },
  read: ->(type, object) { type.new(*object["v"]) }
)
