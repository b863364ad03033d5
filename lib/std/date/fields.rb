# frozen_string_literal: true

class Date
  # Makes sense of the Hash that reading a text gives, such as `{ mon: 2, mday: 3, zone: "EST" }`.
  module Fields
    MONTH = /#{ABBR_MONTHNAMES.compact.join("|")}/i
    WEEKDAY = /#{ABBR_DAYNAMES.join("|")}/i

    ZONES = {
      -11 => "sst", -10 => "hst", -9 => "akst hdt", -8 => "pst akdt pacific", -7 => "mst pdt mountain", -6 => "cst mdt central",
      -5 => "est cdt eastern", -4 => "edt ast atlantic", -3.5 => "nst", -3 => "adt art brt", -2.5 => "ndt", -2 => "brst",
      0 => "ut utc gmt wet", 1 => "bst cet met mez wat west", 2 => "cest eet mest mesz sast cat", 3 => "eest msk eat", 4 => "msd gst",
      5 => "pkt", 5.5 => "ist", 5.75 => "npt", 7 => "ict wib", 8 => "hkt sgt awst pht", 9 => "jst kst", 9.5 => "acst", 10 => "aest",
      10.5 => "acdt", 11 => "aedt", 12 => "nzst", 13 => "nzdt"
    }.flat_map { |hours, names| names.split.product([(hours * 3600).to_i]) }.to_h.freeze
    MILITARY_ZONES = "yxwvutsrqponzabcdefghiklm"

    # The ways to name a day, each from its largest unit down.
    NAMINGS = {
      civil: %i[year mon mday], ordinal: %i[year yday], commercial: %i[cwyear cweek cwday],
      sunday_week: %i[year wnum0 wday], monday_week: %i[year wnum1 wday]
    }.freeze

    module_function

    def month_number(name) = ABBR_MONTHNAMES.index(name[0, 3].capitalize)
    def weekday_number(name) = ABBR_DAYNAMES.index(name[0, 3].capitalize)
    def full_year(year, pivot = 69) = year + (year >= pivot ? 1900 : 2000)
    def fraction(digits) = Rational(digits.to_i, 10**digits.size)

    # In seconds, or nil for a zone that is not known.
    def offset_of(zone)
      case zone.downcase.strip
      when /\A(?:gmt|utc?)?([-+])(?:(\d+)[.,](\d+)|(\d+):(\d+)(?::(\d+))?|(\d\d?)(\d\d)?(\d\d)?|(\d)(\d\d))\z/
        hours, minutes, seconds = $2 ? [$2.to_i + fraction($3)] : $~.captures.drop(3).compact.map(&:to_i)
        hours, minutes = (hours * 10 + minutes).divmod(100) if $7&.size == 2 && zone.count("0-9") == 3
        (hours * 3600 + minutes.to_i * 60 + seconds.to_i).round * ($1 == "-" ? -1 : 1) if hours < 24 && minutes.to_i < 60 && seconds.to_i < 60
      when /\A[a-ik-z]\z/ then (MILITARY_ZONES.index($&) - 12) * 3600
      when /\A(.+?)\s+(?:daylight\s+time|dst)\z/ then offset_of($1)&.+(3600)
      when /\A(.+?)(?:\s+standard\s+time)?\z/ then ZONES[$1]
      end
    end

    def with_offset(fields) = fields[:zone] ? fields.update(offset: offset_of(fields[:zone])) : fields

    # The day number and the seconds since midnight, or nil.
    def resolve(fields, start)
      return unless fields
      return [EPOCH, fields[:seconds] + (fields[:offset] || 0)] if fields[:seconds]

      hour, minute, second = fields.values_at(:hour, :min, :sec).map(&:to_i)
      seconds = hour * 3600 + minute * 60 + [second, 59].min + fields.fetch(:sec_fraction, 0)
      [day_number(fields, start), seconds] if minute < 60 && second <= 60 && seconds <= SECONDS_PER_DAY
    end

    def day_number(fields, start)
      naming, keys = NAMINGS.max_by { |_, names| names.count { |name| fields.key?(name) } }
      return Date.today.then { |today| today.jd - today.wday + fields[:wday] } if keys.none? { |key| key != :wday && fields.key?(key) } && fields[:wday]
      return if keys.none? { |key| fields.key?(key) }

      weekday = fields[:wday] || fields[:cwday]
      fields = { cwday: weekday && (weekday + 6) % 7 + 1, wday: weekday }.compact.merge(fields)
      parts = complete(fields, keys)
      case naming
      when :sunday_week then Calendar.numbered_week(*parts.first(2), weekday || 0, 0, start)
      when :monday_week then Calendar.numbered_week(*parts.first(2), weekday || 1, 1, start)
      else Calendar.public_send(naming, *parts, start)
      end
    end

    # Units larger than any that is given are today's, and smaller ones are the first.
    def complete(fields, keys)
      larger = keys.take_while { |key| !fields.key?(key) }
      fields = { wnum0: 0, wnum1: 0 }.merge(fields)
      keys.map { |key| fields[key] || (larger.include?(key) ? Date.today.public_send(key) : 1) }
    end
  end
  private_constant :Fields
end
