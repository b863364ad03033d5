# frozen_string_literal: true

require "json/addition"

Primitive::JSON.add(
  Exception,
  write: ->(error) { { "m" => error.message, "b" => error.backtrace } },
  read: ->(type, object) { type.new(object["m"]).tap { |error| error.set_backtrace(object["b"]) } }
)
