# frozen_string_literal: true

require "json/addition"

Primitive::JSON.add(
  Regexp,
  write: ->(regexp) { { "o" => regexp.options, "s" => regexp.source } },
  read: ->(type, object) { type.new(object["s"], object["o"]) }
)
