# frozen_string_literal: true

# A Date with a time of day and an offset from UTC.
class DateTime < Date
  class << self
    def civil(...) = new(...)

    def jd(number = 0, hour = nil, minute = nil, second = nil, offset = 0, start = ITALY)
      at(Calendar.whole(number, "jd"), number, hour, minute, second, offset, start)
    end

    def ordinal(year = -4712, day = 1, hour = nil, minute = nil, second = nil, offset = 0, start = ITALY)
      at(Calendar.ordinal(year, day, start), day, hour, minute, second, offset, start)
    end

    def commercial(year = -4712, week = 1, day = 1, hour = nil, minute = nil, second = nil, offset = 0, start = ITALY)
      at(Calendar.commercial(year, week, day, start), day, hour, minute, second, offset, start)
    end

    def now(start = ITALY) = Time.now.then { |time| on(EPOCH, start, time.to_r + time.utc_offset, time.utc_offset) }

    undef today

    private

    def at(...) = allocate.__send__(:place_at, ...)
  end

  def initialize(year = -4712, month = 1, day = 1, hour = nil, minute = nil, second = nil, offset = 0, start = ITALY) # rubocop:disable Lint/MissingSuper
    place_at(Calendar.civil(year, month, day, start), day, hour, minute, second, offset, start)
  end

  def hour = @seconds.floor / 3600

  def minute = @seconds.floor / 60 % 60
  alias min minute

  def second = @seconds.floor % 60
  alias sec second

  def second_fraction = (@seconds % 1).to_r
  alias sec_fraction second_fraction

  def day_fraction = Rational(@seconds, SECONDS_PER_DAY)
  def offset = Rational(@offset, SECONDS_PER_DAY)
  def zone = offset_text
  def new_offset(offset = 0) = offset_in_seconds(offset).then { |seconds| copy(@jd, @seconds - @offset + seconds, seconds) }

  def to_date = Date.jd(@jd, @start)
  def to_datetime = self
  def to_time = Time.at(timestamp, in: @offset)

  private

  def pattern_fields = super.merge(hour:, min:, sec:, sec_fraction:, zone:)

  # The last part that is given can have a fraction, which carries over into the smaller units.
  def place_at(day_number, day, hour, minute, second, offset, start)
    raise Error, "invalid fraction" unless [day, hour, minute, second].compact[...-1].all? { |part| Calendar.whole(part, "time") == part }

    time = clock_part(hour, "hour", 24, 24) * 3600 + clock_part(minute, "minute", 60, 59) * 60 + clock_part(second, "second", 60, 59)
    raise Error, "invalid date" if time > SECONDS_PER_DAY

    place(day_number, time + day.to_r % 1 * SECONDS_PER_DAY, offset_in_seconds(offset), start)
  end

  def clock_part(number, name, count, most)
    return 0 unless number
    raise Error, "invalid date" unless Calendar.whole(number, name).between?(-count, most)

    exact = number.is_a?(Float) ? number.to_r.round(9) : number.to_r
    exact < 0 ? exact + count : exact
  end

  # One that makes no sense counts as none.
  def offset_in_seconds(offset)
    raise TypeError, "expected numeric" unless offset.is_a?(Numeric) || offset.is_a?(String)

    seconds = offset.is_a?(String) ? Fields.offset_of(offset) : (offset.to_r * SECONDS_PER_DAY).round
    seconds && seconds.abs <= SECONDS_PER_DAY ? seconds : 0
  end
end

class Time
  def to_time = self
  def to_date = Date.civil(year, month, day, Date::GREGORIAN).italy
  def to_datetime = DateTime.civil(year, month, day, hour, min, sec + subsec, Rational(utc_offset, 86_400), Date::GREGORIAN).italy
end
