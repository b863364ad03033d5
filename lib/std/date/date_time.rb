# native: true
# frozen_string_literal: true

# A Date with a time of day and an offset from UTC.
class DateTime < Date
  class << self
    def jd(number = 0, *time) = Primitive::Date.at_time(self, number, *time) { Primitive::Date.whole(number, "jd") }

    def ordinal(year = -4712, day = 1, *time)
      Primitive::Date.at_time(self, day, *time) { |start| Primitive::Date.ordinal(year, day, start) }
    end

    def commercial(year = -4712, week = 1, day = 1, *time)
      Primitive::Date.at_time(self, day, *time) { |start| Primitive::Date.commercial(year, week, day, start) }
    end

    def now(start = ITALY) = Primitive::Date.from_time(self, Time.now, start)

    undef today
  end

  def sec_fraction = Primitive::Date.nanosecond(self) / 1_000_000_000r
  alias second_fraction sec_fraction

  def offset = Primitive::Date.offset(self) / 86_400r

  def new_offset(offset = 0)
    seconds = Primitive::Date.offset_in_seconds(offset)
    shifted(seconds - Primitive::Date.offset(self), seconds, start)
  end

  def deconstruct_keys(keys) = pattern_fields(keys, { year:, month:, day:, yday:, wday:, hour:, min:, sec:, sec_fraction:, zone: })

  def to_date = Primitive::Date.make(Date, jd, 0, 0, 0, start)
  def to_datetime = self

  def to_time
    offset = Primitive::Date.offset(self)
    Time.at((jd - Primitive::Date::EPOCH) * 86_400 + exact_second - offset, in: offset)
  end
end

class Time
  def to_time = self
  def to_date = Primitive::Date.make(Date, Primitive::Date.day_of(self), 0, 0, 0, Date::ITALY)
  def to_datetime = Primitive::Date.from_time(DateTime, self, Date::ITALY)
end

module Primitive::Date
  def self.from_time(type, time, start)
    offset = time.utc_offset.floor
    Primitive::Date.make(type, EPOCH, time.to_i + offset, time.subsec * 1_000_000_000, offset, start)
  end

  # For the arguments that the native method leaves alone.
  def self.civil_with_time(target, arguments)
    year, month, day, *time = arguments + [-4712, 1, 1].drop(arguments.size)
    at_time(target, day, *time) { |start| Primitive::Date.civil(year, month, day, start) }
  end

  # The block gives the day's number. The last part that is given can have a fraction, which carries over.
  def self.at_time(target, day, *time)
    raise ArgumentError, "wrong number of arguments (given #{time.size} for the time, expected 0..5)" if time.size > 5

    hour, minute, second, offset, start = time + [0, 0, 0, 0, ::Date::ITALY].drop(time.size)
    seconds = clock_part(second, "second", 60, 59) + clock_part(minute, "minute", 60, 59) * 60 + clock_part(hour, "hour", 24, 24) * 3600
    number = yield start
    parts = [day, *time.first(3)]
    last = parts.pop
    raise ::Date::Error, "invalid fraction" unless parts.all? { |part| part.floor == part }
    raise ::Date::Error, "invalid date" if seconds > 86_400

    nanoseconds = Integer === last ? 0 : scaled(last - last.floor, [86_400, 3600, 60, 1][parts.size] * 1_000_000_000)
    Primitive::Date.make(target, number, seconds + nanoseconds.div(1_000_000_000), nanoseconds % 1_000_000_000, offset_in_seconds(offset), start)
  end

  def self.clock_part(number, name, count, most)
    number = whole(number, name)
    raise ::Date::Error, "invalid date" if number < -count || number > most

    number < 0 ? number + count : number
  end

  def self.offset_in_seconds(offset)
    Primitive::Date.plain_offset(offset) ||
      usable_offset(String === offset ? Primitive::Date.offset_of(offset) : scaled(offset, 86_400).round)
  end

  # One that makes no sense counts as none.
  def self.usable_offset(seconds)
    return seconds.to_i if seconds && seconds.abs <= 86_400

    Primitive.warn_here("invalid offset is ignored") if $VERBOSE
    0
  end
end
