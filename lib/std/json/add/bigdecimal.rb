# frozen_string_literal: true

require "bigdecimal"
require "json/addition"

Primitive::JSON.add(
  BigDecimal,
  write: ->(number) { { "b" => number._dump.force_encoding(Encoding::UTF_8) } },
  read: ->(type, object) { type._load(object["b"]) }
)
