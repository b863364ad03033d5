# native: true
# frozen_string_literal: true

# Dates as text.
class Date
  def rfc3339 = ascii("%FT%T%:z")
  def httpdate = shifted(-Primitive::Date.offset(self), 0, start).ascii("%a, %d %b %Y %T GMT")

  def rfc2822 = ascii("%a, %-d %b %Y %T %z")
  alias rfc822 rfc2822

  def ctime = ascii("%a %b %e %T %Y")
  alias asctime ctime

  def jisx0301 = japanese_date

  def inspect
    periods, day, second, nanosecond, offset = marshal_dump
    day += periods * Primitive::Date::MARSHAL_PERIOD
    text = format("#<%s: %s ((%dj,%ds,%pn),%+ds,%.0fj)>", Primitive.class_of(self), protocol(self).to_s, day, second, nanosecond, offset, start)
    text.ascii_only? ? text.force_encoding(Encoding::US_ASCII) : text
  end

  helper def ascii(template) = strftime(template).force_encoding(Encoding::US_ASCII)

  helper def japanese_date
    initial, (year_before,) = Primitive::Date::ERAS.find { |_, era| jd >= era.last }
    ascii(initial ? format("%s%02d.%%m.%%d", initial, year - year_before) : "%F")
  end
end

class DateTime
  def jisx0301(digits = 0) = japanese_date + time_text(digits)

  def iso8601(digits = 0) = digits == 0 ? to_s : ascii("%F") + time_text(digits)
  alias xmlschema iso8601
  alias rfc3339 iso8601

  helper def time_text(digits)
    digits = Primitive.to_long(digits)
    ascii(digits > 0 ? "T%T.%#{digits}N%:z" : "T%T%:z")
  end
end

module Primitive::Date
  # The Japanese eras, latest first: the year before each began, and the first day that is written in it.
  ERAS = {
    "R" => [2018, 2_458_605], "H" => [1988, 2_447_535], "S" => [1925, 2_424_875], "T" => [1911, 2_419_614], "M" => [1867, 2_405_160]
  }.each_value(&:freeze).freeze
end
