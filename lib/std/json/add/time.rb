# frozen_string_literal: true

require "json/addition"

Primitive::JSON.add(
  Time,
  write: ->(time) { { "s" => time.to_i, "n" => time.nsec } },
  read: ->(type, object) { object["u"] ? type.at(object["s"], object["u"]) : type.at(object["s"], object["n"], :nsec) }
)
