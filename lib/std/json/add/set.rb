# frozen_string_literal: true

require "json/addition"

Primitive::JSON.add(
  Set,
  write: ->(set) { { "a" => set.to_a } },
  read: ->(type, object) { type.new(object["a"]) }
)
