# frozen_string_literal: true

require "json/addition"

Primitive::JSON.add(
  Rational,
  write: ->(number) { { "n" => number.numerator, "d" => number.denominator } },
  read: ->(_, object) { Rational(object["n"], object["d"]) }
)
