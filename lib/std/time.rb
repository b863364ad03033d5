# frozen_string_literal: true

require "date"

# Reads and writes Times in the common formats. Date does the reading.
class Time
  # Other names of zones mean different things in different countries, and are taken for local time.
  STANDARD_ZONE = /\A(?:[-+]\d.*|[a-z]|utc?|gmt|[ecmp][sd]t)\z/i
  private_constant :STANDARD_ZONE

  class << self
    # Fields larger than any in the text are those of `now`.
    def parse(text, now = self.now)
      fields = Date._parse(text, !block_given?)
      fields[:year] = yield(fields[:year]) if block_given? && fields[:year]
      from_fields(fields, now) or raise ArgumentError, "no time information in #{text.inspect}"
    end

    def strptime(text, template, now = self.now)
      fields = Date._strptime(text, template)
      raise ArgumentError, "invalid date or strptime format - '#{text}' '#{template}'" unless fields
      return in_zone_of(fields, at(fields[:seconds] + fields.fetch(:sec_fraction, 0) * (fields[:seconds] < 0 ? -1 : 1))) if fields[:seconds]

      fields[:year] = yield(fields[:year]) if block_given? && fields[:year]
      fields.update(Date.strptime(text, template).deconstruct_keys(nil).transform_keys(month: :mon, day: :mday)) if by_week?(fields)
      from_fields(fields, now) or raise ArgumentError, "no time information in #{text.inspect}"
    end

    def xmlschema(text)
      fields = Date._xmlschema(text)
      raise ArgumentError, "invalid xmlschema format: #{text.inspect}" unless fields[:year] && fields[:mday] && fields[:sec]

      from_fields(fields)
    end
    alias iso8601 xmlschema

    def rfc2822(text)
      from_fields(Date._rfc2822(text, limit: 1024)) or raise ArgumentError, "not RFC 2822 compliant date: #{text.inspect}"
    end
    alias rfc822 rfc2822

    def httpdate(text)
      from_fields(Date._httpdate(text).merge(zone: "UTC", offset: 0)) or raise ArgumentError, "not RFC 2616 compliant date: #{text.inspect}"
    end

    # In seconds, or nil for a zone that is not known.
    def zone_offset(zone, year = now.year)
      return Date._strptime(zone, "%z")[:offset] if STANDARD_ZONE.match?(zone)

      [1, 7].map { |month| local(year, month) }.find { |time| time.zone.casecmp?(zone) }&.utc_offset
    end

    private

    def by_week?(fields) = %i[cwyear cweek wnum0 wnum1].any? { |key| fields.key?(key) }

    def from_fields(fields, now = nil)
      fields.delete(:offset) unless STANDARD_ZONE.match?(fields[:zone])
      parts = clock_parts(fields, now) or return
      return local(*parts) unless fields[:offset]

      in_zone_of(fields, utc(*parts) - fields[:offset])
    end

    def clock_parts(fields, now)
      parts = fields.values_at(:year, :mon, :mday, :hour, :min, :sec)
      parts[1, 2] = Date.ordinal(parts[0] || now.year, fields[:yday]).then { |date| [date.mon, date.mday] } if fields[:yday] && !parts[1]
      first_given = parts.index(&:itself) or return
      now = now.getlocal(fields[:offset]) if now.respond_to?(:getlocal) && fields[:offset]
      %i[year mon day hour min].first(first_given).each_with_index { |unit, index| parts[index] = now.public_send(unit) if now.respond_to?(unit) }
      [parts[0] || 1970, *parts[1, 4], (parts[5] || 0) + fields.fetch(:sec_fraction, 0)]
    end

    # RFC 3339 and RFC 2822 use an offset of minus zero for a time that is known only in UTC.
    def in_zone_of(fields, time)
      return time unless fields[:offset]
      return time.utc if fields[:zone].match?(/\A(?:z|utc?|-00(?::?00)?)\z/i)

      time.localtime.utc_offset == fields[:offset] ? time : time.localtime(fields[:offset])
    end
  end

  def rfc2822 = strftime(utc? ? "%a, %d %b %Y %T -0000" : "%a, %d %b %Y %T %z")
  alias rfc822 rfc2822

  def httpdate = getutc.strftime("%a, %d %b %Y %T GMT")
end
