# native: true
# frozen_string_literal: true

# A day, in the Julian calendar before the day `start` and in the Gregorian from then on. Every Date also has a time
# and an offset from UTC, which only a DateTime shows. What it holds, and what is hot, is in `src/stdlib/date/`.
class Date
  include Comparable

  class Error < ArgumentError; end

  VERSION = "3.5.1"

  ITALY = 2_299_161
  ENGLAND = 2_361_222
  JULIAN = Float::INFINITY
  GREGORIAN = -Float::INFINITY

  names = ->(words) { words.map { |word| word&.encode(Encoding::US_ASCII).freeze }.freeze }
  MONTHNAMES = names[[nil] + %w[January February March April May June July August September October November December]]
  DAYNAMES = names[%w[Sunday Monday Tuesday Wednesday Thursday Friday Saturday]]
  ABBR_MONTHNAMES = names[MONTHNAMES.map { |name| name&.slice(0, 3) }]
  ABBR_DAYNAMES = names[DAYNAMES.map { |name| name[0, 3] }]

  autoload :Infinity, "date/infinity"

  class << self
    def civil(year = -4712, month = 1, day = 1, start = ITALY)
      Primitive::Date.make(self, Primitive::Date.civil(year, month, day, start), 0, 0, 0, start)
    end

    def ordinal(year = -4712, day = 1, start = ITALY)
      Primitive::Date.make(self, Primitive::Date.ordinal(year, day, start), 0, 0, 0, start)
    end

    def commercial(year = -4712, week = 1, day = 1, start = ITALY)
      Primitive::Date.make(self, Primitive::Date.commercial(year, week, day, start), 0, 0, 0, start)
    end

    def jd(number = 0, start = ITALY)
      day = Primitive::Date.whole(number, "jd")
      date = Primitive::Date.make(self, day, 0, 0, 0, start)
      day == number ? date : date + (number - day)
    end

    def today(start = ITALY) = Primitive::Date.make(self, Primitive::Date.day_of(Time.now), 0, 0, 0, start)

    def valid_civil?(year, month, day, start = ITALY)
      Numeric === year && Numeric === month && Numeric === day && !Primitive::Date.civil(year, month, day, start).nil?
    end
    alias valid_date? valid_civil?

    def valid_ordinal?(year, day, start = ITALY) = Numeric === year && Numeric === day && !Primitive::Date.ordinal(year, day, start).nil?

    def valid_commercial?(year, week, day, start = ITALY)
      Numeric === year && Numeric === week && Numeric === day && !Primitive::Date.commercial(year, week, day, start).nil?
    end

    def valid_jd?(number, _start = ITALY) = Numeric === number

    def julian_leap?(year) = Primitive::Date.whole(year, "year") % 4 == 0
    def gregorian_leap?(year) = julian_leap?(year) && (year.floor % 100 != 0 || year.floor % 400 == 0)
    alias leap? gregorian_leap?

    # What Ruby 1.8 and before wrote.
    def _load(bytes) = allocate.marshal_load(Marshal.load(bytes)) # rubocop:disable Security/MarshalLoad
  end

  def mjd = jd - 2_400_001
  def ld = jd - 2_299_160
  def ajd = jd - 0.5r + (exact_second - Primitive::Date.offset(self)) / 86_400r
  def amjd = ajd - 2_400_000.5r
  def day_fraction = exact_second == 0 && !(DateTime === self) ? 0 : exact_second / 86_400r

  def cwday = jd % 7 + 1
  def cwyear = (self + (4 - cwday)).year
  def cweek = ((self + (4 - cwday)).yday + 6) / 7

  def sunday? = wday == 0
  def monday? = wday == 1
  def tuesday? = wday == 2
  def wednesday? = wday == 3
  def thursday? = wday == 4
  def friday? = wday == 5
  def saturday? = wday == 6

  def julian? = jd < start
  def gregorian? = !julian?
  def leap? = gregorian? ? Date.leap?(year) : Date.valid_civil?(year, 2, 29, start)
  def infinite? = false

  def new_start(start = ITALY) = shifted(0, Primitive::Date.offset(self), start)
  def italy = new_start(ITALY)
  def england = new_start(ENGLAND)
  def julian = new_start(JULIAN)
  def gregorian = new_start(GREGORIAN)

  def <<(months) = Numeric === months ? self >> -months : raise(TypeError, "expected numeric")

  def next_day(count = 1) = self + count
  def prev_day(count = 1) = self - count
  def next_month(count = 1) = self >> count
  def prev_month(count = 1) = self << count
  def next_year(count = 1) = self >> (count * 12)
  def prev_year(count = 1) = self << (count * 12)

  def step(limit, by = (one = 1))
    return one ? to_enum(:step, limit) : to_enum(:step, limit, by) unless block_given?

    direction = Primitive.compare(by, 0)
    date = self
    until direction != 0 && Primitive.compare(date, limit) == direction
      yield date
      date += by
    end
    self
  end

  def upto(last, &) = block_given? ? step(last, 1, &) : to_enum(:upto, last)
  def downto(first, &) = block_given? ? step(first, -1, &) : to_enum(:downto, first)

  def ===(other)
    case other
    when Date then jd == other.jd
    when Numeric then jd == other
    else other.coerce(self).inject(:==) if Primitive.responds_to?(other, :coerce)
    end
  end

  def deconstruct_keys(keys) = pattern_fields(keys, { year:, month:, day:, yday:, wday: })

  def to_date = self
  def to_datetime = Primitive::Date.make(DateTime, jd, 0, 0, 0, start)
  def to_time = julian? ? gregorian.then { |date| Time.local(date.year, date.month, date.day) } : Time.local(year, month, day)

  def marshal_dump
    utc = shifted(-Primitive::Date.offset(self), 0, start)
    fields = [*utc.jd.divmod(Primitive::Date::MARSHAL_PERIOD), Primitive::Date.second_of_day(utc), Primitive::Date.nanosecond(utc)]
    fields.push(Primitive::Date.offset(self), start)
    instance_variables.each { |name| fields.instance_variable_set(name, instance_variable_get(name)) }
    fields
  end

  def marshal_load(fields)
    Primitive.check_frozen(self)
    raise TypeError, "expected array" unless Array === fields

    case fields
    in [Integer => periods, Integer => day, Integer => second, nanosecond, Integer => offset, start]
      Primitive::Date.make(self, periods * Primitive::Date::MARSHAL_PERIOD + day, second + offset, nanosecond, offset, start)
    in [Numeric => ajd, Numeric => offset, start] then load_astronomical(ajd, offset, start)
    in [Numeric => day, start] then load_astronomical(day - 0.5r, 0, Numeric === start ? start : start ? GREGORIAN : JULIAN)
    else raise TypeError, "invalid size"
    end
    fields.instance_variables.each { |name| instance_variable_set(name, fields.instance_variable_get(name)) }
    self
  end

  helper def load_astronomical(ajd, offset, start)
    second, fraction = ((ajd + offset + 0.5r) * 86_400).divmod(1)
    Primitive::Date.make(self, 0, second, (fraction * 1_000_000_000).round, (offset * 86_400).round, start)
  end

  # Since midnight.
  helper def exact_second = Primitive::Date.second_of_day(self) + Primitive::Date.nanosecond(self) / 1_000_000_000r

  # With the clock moved on by `seconds`.
  helper def shifted(seconds, offset, start)
    second = Primitive::Date.second_of_day(self) + seconds
    Primitive::Date.make(Primitive.class_of(self), jd, second, Primitive::Date.nanosecond(self), offset, start)
  end

  helper def pattern_fields(keys, fields)
    raise TypeError, "wrong argument type #{keys.class} (expected Array or nil)" unless keys.nil? || Array === keys

    keys ? fields.slice(*keys.take_while { |key| Symbol === key }) : fields
  end
end

module Primitive::Date
  # The day number of 1 January 1970.
  EPOCH = 2_440_588
  # Marshal splits a day number into periods of this length, after which both calendars and the week repeat.
  MARSHAL_PERIOD = 213_447_717

  def self.whole(number, name) = Numeric === number ? number.floor : raise(TypeError, "invalid #{name} (not numeric)")

  def self.day_of(time) = EPOCH + (time.to_i + time.utc_offset.floor) / 86_400

  # Exactly, but for a Float, which is rounded to a whole number of the small unit.
  def self.scaled(number, factor)
    raise TypeError, "expected numeric" unless Numeric === number && Rational === (exact = number.to_r)

    product = exact * factor
    Float === number || product.denominator == 1 ? product.round : product
  end

  # For a number of days that the native method leaves alone.
  def self.plus(date, days)
    nanoseconds = Primitive::Date.nanosecond(date) + scaled(days, 86_400_000_000_000)
    second = Primitive::Date.second_of_day(date) + nanoseconds.div(1_000_000_000)
    Primitive::Date.make(Primitive.class_of(date), date.jd, second, nanoseconds % 1_000_000_000, Primitive::Date.offset(date), date.start)
  end

  def self.whole_months(months) = (0 + months).floor

  # With anything but a Date.
  def self.compare(date, other)
    return date.ajd <=> other if Numeric === other

    other.coerce(date).inject(:<=>) if Primitive.responds_to?(other, :coerce)
  end
end

require "date/date_time"
require "date/reading"
require "date/writing"
