# frozen_string_literal: true

require "date"
require "json/addition"

Primitive::JSON.add(
  Date,
  write: ->(date) { { "y" => date.year, "m" => date.month, "d" => date.day, "sg" => date.start } },
  read: ->(type, object) { type.civil(*object.values_at("y", "m", "d", "sg")) }
)
