# frozen_string_literal: true

require "json/addition"

Primitive::JSON.add(
  Complex,
  write: ->(number) { { "r" => number.real, "i" => number.imaginary } },
  read: ->(_, object) { Complex(object["r"], object["i"]) }
)
