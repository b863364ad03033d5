# frozen_string_literal: true

class Time
  # Reads the formats that standards lay down. Each reader returns fields, or nil for a text that departs from its format.
  module TimeStandards
    MONTHS = %w[jan feb mar apr may jun jul aug sep oct nov dec].freeze

    month = "(?<mon>#{MONTHS.join("|")})"
    weekday = "(?:mon|tue|wed|thu|fri|sat|sun)"
    clock = '(?<hour>\d\d):(?<min>\d\d):(?<sec>\d\d)'
    zone_name = "utc?|gmt|[ecmp][sd]t|[a-ik-z]"

    ZONE_NAME = /\A(?:#{zone_name})\z/i
    ZONE_NUMBER = /\A([-+])(\d\d)(?:(:?)(\d\d)(?:\3(\d\d))?)?\z/
    XML_SCHEMA = /\A\s*(-?\d+)-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)(\.\d+)?(Z|[-+]\d\d(?::?\d\d)?)?\s*\z/i
    MAIL = /\A\s*+(?:#{weekday}\s*,\s*)?(?<mday>\d\d?)\s+#{month}\s+(?<year>\d{2,})\s+
            (?<hour>\d\d)\s*:\s*(?<min>\d\d)(?:\s*:\s*(?<sec>\d\d))?\s+(?<zone>[-+]\d{4}|(?:#{zone_name})\b)/ix
    HTTP = [
      /\A\s*#{weekday}, (?<mday>\d\d) #{month} (?<year>\d{4}) #{clock} GMT\s*\z/i,
      /\A\s*(?:mon|tues|wednes|thurs|fri|satur|sun)day, (?<mday>\d\d)-#{month}-(?<year>\d\d) #{clock} GMT\s*\z/i,
      /\A\s*#{weekday} #{month} (?<mday>[ \d]\d) #{clock} (?<year>\d{4})\s*\z/i
    ].freeze

    class << self
      def offset_of(zone)
        return Date._strptime(zone, "%z")[:offset] if ZONE_NAME.match?(zone)
        return unless ZONE_NUMBER =~ zone

        (($2.to_i * 3600) + ($4.to_i * 60) + $5.to_i) * ($1 == "-" ? -1 : 1)
      end

      def xmlschema(text)
        return unless XML_SCHEMA =~ text

        { year: $1.to_i, mon: $2.to_i, mday: $3.to_i, hour: $4.to_i, min: $5.to_i, sec: $6.to_i,
          sec_fraction: $7 ? "0#{$7}".to_r : 0, zone: $8 }
      end

      def rfc2822(text) = MAIL.match(text)&.then { |match| fields_of(match, match[:zone]) }
      def httpdate(text) = HTTP.filter_map { |form| form.match(text) }.first&.then { |match| fields_of(match, "UTC") }

      private

      # A year of two digits is between 1950 and 2049, and one of three counts from 1900.
      def fields_of(match, zone)
        fields = %i[year mday hour min sec].to_h { |name| [name, match[name].to_i] }
        fields[:year] += fields[:year] < 50 ? 2000 : 1900 if match[:year].size < 4
        fields.update(mon: MONTHS.index(match[:mon].downcase) + 1, zone:)
      end
    end
  end
  private_constant :TimeStandards
end
