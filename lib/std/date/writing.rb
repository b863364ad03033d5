# frozen_string_literal: true

# Dates as text.
class Date
  # The Japanese eras' first days, latest first, with their initials.
  ERAS = { 2_458_605 => "R", 2_447_535 => "H", 2_424_875 => "S", 2_419_614 => "T", 2_405_160 => "M" }.freeze
  private_constant :ERAS

  def strftime(template = "%F".encode(Encoding::US_ASCII))
    seconds = @seconds.floor
    fields = [@year, @month, @day, seconds / 3600, seconds / 60 % 60, seconds % 60, wday, yday, timestamp.floor, @offset]
    Primitive::Time.format_date(template, fields, @seconds - seconds, offset_text)
  end

  def to_s = ascii("%F")

  def iso8601 = ascii("%F")
  alias xmlschema iso8601

  def rfc3339 = ascii("%FT%T%:z")
  def httpdate = copy(@jd, @seconds - @offset, 0).strftime("%a, %d %b %Y %T GMT").force_encoding(Encoding::US_ASCII)

  def rfc2822 = ascii("%a, %-d %b %Y %T %z")
  alias rfc822 rfc2822

  def ctime = ascii("%a %b %e %T %Y")
  alias asctime ctime

  def jisx0301
    _, era = ERAS.find { |first_day, _| @jd >= first_day }
    ascii(era ? format("%s%02d.%%m.%%d", era, @year - FreeForm::ERAS[era.downcase]) : "%F")
  end

  def inspect
    day, second, nanosecond = in_utc
    format("#<%s: %s ((%dj,%ds,%pn),%+ds,%.0fj)>", self.class, self, day, second, nanosecond, @offset, @start).force_encoding(Encoding::US_ASCII)
  end

  private

  def ascii(template) = strftime(template).force_encoding(Encoding::US_ASCII)
  def offset_text = @offset == 0 ? +"+00:00" : format("%s%02d:%02d", @offset < 0 ? "-" : "+", *(@offset.abs / 60).divmod(60))
end

class DateTime
  def strftime(template = "%FT%T%:z".encode(Encoding::US_ASCII)) = super
  def to_s = iso8601
  def jisx0301(digits = 0) = super() + time_text(digits)

  def iso8601(digits = 0) = ascii("%F") + time_text(digits)
  alias xmlschema iso8601
  alias rfc3339 iso8601

  private

  def time_text(digits) = ascii("T%T#{".%#{digits.to_i}N" if digits >= 1}%:z")
end
