# frozen_string_literal: true

require "date"
require "json/addition"

Primitive::JSON.add(
  DateTime,
  write: ->(time) { %w[y m d H M S of sg].zip([time.year, time.month, time.day, time.hour, time.min, time.sec, time.offset.to_s, time.start]).to_h },
  read: ->(type, object) { type.civil(*object.values_at("y", "m", "d", "H", "M", "S"), object["of"].to_r, object["sg"]) }
)
