# frozen_string_literal: true

class Time
  # Makes a Time of the fields that were read from a text, named as `Date._parse` names them.
  class TimeFields
    # RFC 3339 and RFC 2822 use an offset of minus zero for a time that is known only in UTC.
    UTC_NAME = /\A(?:z|utc?|-00(?::?00)?)\z/i

    def initialize(time_class, fields)
      @time_class = time_class
      @fields = fields
      @zone = fields[:zone]
    end

    # Nil if the fields say nothing about the time.
    def to_time(now = nil)
      return since_epoch if @fields[:seconds]

      offset = offset_in(@fields[:year] || now&.year || 1970)
      now = now.getlocal(offset) if offset && !@fields[:year] && now.respond_to?(:getlocal)
      parts = clock_parts(now) or return
      offset ? in_zone(@time_class.utc(*parts) - offset, offset) : @time_class.local(*parts)
    end

    def in_zone(time, offset)
      return time.utc if UTC_NAME.match?(@zone)

      time.localtime.utc_offset == offset ? time : time.localtime(offset)
    end

    private

    def offset_in(year) = @zone && @time_class.zone_offset(@zone, year)

    def since_epoch
      seconds = @fields[:seconds]
      time = @time_class.at(seconds + (@fields.fetch(:sec_fraction, 0) * (seconds < 0 ? -1 : 1)))
      offset = offset_in(time.year)
      offset ? in_zone(time, offset) : time
    end

    def clock_parts(now)
      parts = @fields.values_at(:year, :mon, :mday, :hour, :min, :sec)
      parts[1, 2] = month_and_day(parts[0] || now&.year || 1970, @fields[:yday]) if @fields[:yday] && !parts[1]
      first_given = parts.index(&:itself) || (6 if @fields[:sec_fraction]) or return
      %i[year mon day hour min sec].first(first_given).each_with_index do |unit, index|
        parts[index] = now.public_send(unit) if now.respond_to?(unit)
      end
      parts[0] ||= 1970
      parts[5] = (parts[5] || 0) + @fields.fetch(:sec_fraction, 0)
      parts
    end

    def month_and_day(year, day_of_year)
      day = Time.utc(year) + ((day_of_year - 1) * 86_400)
      raise ArgumentError, "yday #{day_of_year} out of range" unless day.year == year

      [day.mon, day.day]
    end
  end
  private_constant :TimeFields
end
