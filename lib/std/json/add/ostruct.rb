# frozen_string_literal: true

require "ostruct"
require "json/addition"

Primitive::JSON.add(
  OpenStruct,
  write: ->(record) { { "t" => record.to_h } },
  read: ->(type, object) { type.new(object["t"] || object[:t]) }
)
