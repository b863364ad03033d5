# frozen_string_literal: true

# A day, in the Julian calendar before the day `start` and in the Gregorian from then on.
# A DateTime is a Date whose `@seconds` since midnight and `@offset` from UTC need not be zero.
class Date
  include Comparable

  class Error < ArgumentError; end

  ITALY = 2_299_161
  ENGLAND = 2_361_222
  JULIAN = Float::INFINITY
  GREGORIAN = -Float::INFINITY

  names = ->(words) { words.map { |word| word&.encode(Encoding::US_ASCII).freeze }.freeze }
  MONTHNAMES = names[[nil] + %w[January February March April May June July August September October November December]]
  DAYNAMES = names[%w[Sunday Monday Tuesday Wednesday Thursday Friday Saturday]]
  ABBR_MONTHNAMES = names[MONTHNAMES.map { |name| name&.slice(0, 3) }]
  ABBR_DAYNAMES = names[DAYNAMES.map { |name| name[0, 3] }]

  SECONDS_PER_DAY = 86_400
  # The Julian day number of 1 January 1970.
  EPOCH = 2_440_588
  private_constant :SECONDS_PER_DAY, :EPOCH

  class << self
    def civil(year = -4712, month = 1, day = 1, start = ITALY) = on(Calendar.civil(year, month, day, start), start)
    def ordinal(year = -4712, day = 1, start = ITALY) = on(Calendar.ordinal(year, day, start), start)
    def commercial(year = -4712, week = 1, day = 1, start = ITALY) = on(Calendar.commercial(year, week, day, start), start)
    def jd(number = 0, start = ITALY) = on(Calendar.whole(number, "jd"), start)
    def today(start = ITALY) = on(Time.now.to_date.jd, start)

    def valid_civil?(year, month, day, start = ITALY) = [year, month, day].all?(Numeric) && !Calendar.civil(year, month, day, start).nil?
    alias valid_date? valid_civil?

    def valid_ordinal?(year, day, start = ITALY) = [year, day].all?(Numeric) && !Calendar.ordinal(year, day, start).nil?
    def valid_commercial?(year, week, day, start = ITALY) = [year, week, day].all?(Numeric) && !Calendar.commercial(year, week, day, start).nil?
    def valid_jd?(number, _start = ITALY) = number.is_a?(Numeric)

    def julian_leap?(year) = Calendar.whole(year, "year") % 4 == 0
    def gregorian_leap?(year) = julian_leap?(year) && (year % 100 != 0 || year % 400 == 0)
    alias leap? gregorian_leap?

    private

    def on(day_number, start, seconds = 0, offset = 0) = allocate.__send__(:place, day_number, seconds, offset, start)
  end

  def initialize(year = -4712, month = 1, day = 1, start = ITALY)
    place(Calendar.civil(year, month, day, start), 0, 0, start)
  end

  attr_reader :jd, :year, :month, :day
  alias mon month
  alias mday day

  def start = @start.to_f
  def wday = (@jd + 1) % 7
  def yday = @jd - Calendar.first_day(@year, 1, @start) + 1
  def mjd = @jd - 2_400_001
  def ld = @jd - 2_299_160
  def ajd = Rational(timestamp, SECONDS_PER_DAY) + EPOCH - 0.5r
  def amjd = ajd - 2_400_000.5r
  def day_fraction = 0

  def cwday = @jd % 7 + 1
  def cwyear = (self + (4 - cwday)).year
  def cweek = ((self + (4 - cwday)).yday + 6) / 7

  DAYNAMES.each_with_index { |name, number| define_method("#{name.downcase}?") { wday == number } }

  def julian? = @jd < @start
  def gregorian? = !julian?
  def leap? = gregorian? ? Date.leap?(@year) : Date.valid_civil?(@year, 2, 29, @start)

  def new_start(start = ITALY) = copy(@jd, @seconds, @offset, start)
  def italy = new_start(ITALY)
  def england = new_start(ENGLAND)
  def julian = new_start(JULIAN)
  def gregorian = new_start(GREGORIAN)

  def +(days)
    return copy(@jd + days) if days.is_a?(Integer)
    raise TypeError, "expected numeric" unless days.is_a?(Numeric) && (exact = days.to_r).is_a?(Rational)

    copy(@jd, @seconds + (exact * SECONDS_PER_DAY).round(9))
  end

  def -(other)
    case other
    when Date then Rational(timestamp - other.timestamp, SECONDS_PER_DAY)
    when Numeric then self + -other
    else raise TypeError, "expected numeric"
    end
  end

  # The same day of a later month, or that month's last.
  def >>(months)
    raise TypeError, "expected numeric" unless months.is_a?(Numeric)

    year, month = (@year * 12 + @month - 1 + months).floor.divmod(12)
    @day.downto(1) do |day|
      number = Calendar.civil(year, month + 1, day, @start)
      return copy(number) if number
    end
    raise Error, "invalid date"
  end

  def <<(months) = months.is_a?(Numeric) ? self >> -months : raise(TypeError, "expected numeric")

  def next_day(count = 1) = self + count
  def prev_day(count = 1) = self - count
  def next_month(count = 1) = self >> count
  def prev_month(count = 1) = self << count
  def next_year(count = 1) = self >> (count * 12)
  def prev_year(count = 1) = self << (count * 12)

  def succ = self + 1
  alias next succ

  def step(limit, by = 1)
    return to_enum(:step, limit, by) unless block_given?

    direction = by <=> 0
    raise ArgumentError, "#{by.inspect} not comparable with 0" unless direction.is_a?(Integer)

    date = self
    until direction > 0 ? date > limit : direction < 0 && date < limit
      yield date
      date += by
    end
    self
  end

  def upto(last, &) = block_given? ? step(last, 1, &) : to_enum(:upto, last)
  def downto(first, &) = block_given? ? step(first, -1, &) : to_enum(:downto, first)

  def <=>(other)
    case other
    when Date then timestamp <=> other.timestamp
    when Numeric then ajd <=> other
    else other.coerce(self).inject(:<=>) if other.respond_to?(:coerce)
    end
  end

  def ===(other)
    case other
    when Date then @jd == other.jd
    when Numeric then @jd == other
    else other.coerce(self).inject(:==) if other.respond_to?(:coerce)
    end
  end

  def eql?(other) = other.is_a?(Date) && self == other
  def hash = [Date, timestamp].hash

  def deconstruct_keys(keys)
    raise TypeError, "wrong argument type #{keys.class} (expected Array or nil)" unless keys.nil? || keys.is_a?(Array)

    keys ? pattern_fields.slice(*keys) : pattern_fields
  end

  def to_date = self
  def to_datetime = DateTime.jd(@jd, 0, 0, 0, 0, @start)
  def to_time = gregorian.then { |date| Time.local(date.year, date.month, date.day) }

  def marshal_dump
    day, seconds, nanoseconds = in_utc
    [*day.divmod(Calendar::MARSHAL_PERIOD), seconds, nanoseconds, @offset, start]
  end

  def marshal_load(fields)
    periods, day, seconds, nanoseconds, offset, start = fields
    place(periods * Calendar::MARSHAL_PERIOD + day, seconds + offset + Rational(nanoseconds, 1_000_000_000), offset, start)
  end

  protected

  # Exact seconds since 1970 began in UTC.
  def timestamp = (@jd - EPOCH) * SECONDS_PER_DAY + @seconds - @offset

  def place(day_number, seconds, offset, start)
    raise Error, "invalid date" unless day_number

    unless seconds.equal?(0)
      days, seconds = seconds.divmod(SECONDS_PER_DAY)
      day_number += days
      seconds = seconds.numerator if seconds.denominator == 1
    end
    @jd = day_number
    @seconds = seconds
    @offset = offset
    @start = start
    @year, @month, @day = Calendar.fields(day_number, start)
    self
  end

  private

  def copy(day_number, seconds = @seconds, offset = @offset, start = @start)
    self.class.allocate.place(day_number, seconds, offset, start)
  end

  def pattern_fields = { year:, month:, day:, yday:, wday: }

  # The day number, the second of the day and the nanosecond.
  def in_utc
    days, seconds = timestamp.divmod(SECONDS_PER_DAY)
    nanoseconds = seconds % 1 * 1_000_000_000
    [EPOCH + days, seconds.floor, nanoseconds.denominator == 1 ? nanoseconds.to_i : nanoseconds]
  end
end

require "date/calendar"
require "date/date_time"
require "date/fields"
require "date/free_form"
require "date/infinity"
require "date/reading"
require "date/standards"
require "date/template"
require "date/writing"
