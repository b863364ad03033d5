# frozen_string_literal: true

require "date"
require "time/fields"
require "time/standards"

# Reads and writes Times in the common formats. Date reads the free forms.
class Time
  VERSION = "0.4.2"

  class << self
    # Fields larger than any in the text are those of `now`. A block is given the year as it is written.
    def parse(text, now = self.now)
      fields = Date._parse(text, !block_given?)
      fields[:year] = yield(fields[:year]) if block_given? && fields[:year]
      TimeFields.new(self, fields).to_time(now) or raise ArgumentError, "no time information in #{text.inspect}"
    end

    def strptime(text, template, now = self.now)
      fields = Date._strptime(text, template)
      raise ArgumentError, "invalid date or strptime format - '#{text}' '#{template}'" unless fields

      fields[:year] = yield(fields[:year]) if block_given? && fields[:year]
      if fields.values_at(:cwyear, :cweek, :wnum0, :wnum1).any?
        date = Date.strptime(text, template)
        fields.update(year: date.year, mon: date.mon, mday: date.mday)
      end
      TimeFields.new(self, fields).to_time(now) or raise ArgumentError, "no time information in #{text.inspect}"
    end

    def xmlschema(text)
      fields = TimeStandards.xmlschema(text) or raise ArgumentError, "invalid xmlschema format: #{text.inspect}"
      TimeFields.new(self, fields).to_time
    end
    alias iso8601 xmlschema

    def rfc2822(text)
      fields = TimeStandards.rfc2822(text) or raise ArgumentError, "not RFC 2822 compliant date: #{text.inspect}"
      TimeFields.new(self, fields).to_time
    end
    alias rfc822 rfc2822

    def httpdate(text)
      fields = TimeStandards.httpdate(text) or raise ArgumentError, "not RFC 2616 compliant date: #{text.inspect}"
      TimeFields.new(self, fields).to_time
    end

    # In seconds, or nil for a zone that is not known. Other names than the standard ones mean different things in
    # different countries, so only the local zone's own are known.
    def zone_offset(zone, year = now.year)
      TimeStandards.offset_of(zone) ||
        [1, 7].map { |month| local(year, month) }.find { |time| time.zone&.casecmp?(zone) }&.utc_offset
    end

    private

    # The rss gem builds `Time.w3cdtf` on these two. This one gives the same six fields, in UTC.
    def apply_offset(*fields, offset)
      time = Time.utc(*fields) - offset
      [time.year, time.mon, time.day, time.hour, time.min, time.sec]
    end

    def force_zone!(time, zone, offset = zone_offset(zone, time.year)) = TimeFields.new(self, { zone: }).in_zone(time, offset)
  end

  def rfc2822 = strftime(utc? ? "%a, %d %b %Y %T -0000" : "%a, %d %b %Y %T %z")
  alias rfc822 rfc2822

  def httpdate = getutc.strftime("%a, %d %b %Y %T GMT")
end
