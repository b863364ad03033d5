# native: true
# frozen_string_literal: true

class Date
  # The formats that standards fix. A pattern's groups are named for the fields that they hold.
  module Standards
    FRACTION = /(?:[.,](?<sec_fraction>\d+))?/
    DOTTED_FRACTION = /(?:\.(?<sec_fraction>\d+))?/
    OFFSET = /(?<zone>z|[-+]\d+(?::?\d\d)?)/i
    COLON_OFFSET = /(?<zone>z|[-+]\d\d:\d\d)/i
    TIME = /(?<hour>\d\d):(?<min>\d\d):(?<sec>\d\d)/
    EXTENDED_TIME = /(?<hour>\d\d):(?<min>\d\d)(?::(?<sec>\d\d)#{FRACTION})?#{OFFSET}?/
    BASIC_TIME = /(?<hour>\d\d)(?<min>\d\d)(?:(?<sec>\d\d)#{FRACTION})?#{OFFSET}?/
    EXTENDED_DAY = /(?<year>[-+]?\d{2,})-(?<mon>\d\d)(?:-(?<mday>\d\d))?|--(?<mon>\d\d)(?:-(?<mday>\d\d))?|---(?<mday>\d\d)|
                    (?<year>[-+]?\d{2,})?-(?<yday>\d{3})|(?<cwyear>\d{4}|\d\d)?-w(?<cweek>\d\d)-(?<cwday>\d)|-w-(?<cwday>\d)/ix
    BASIC_DAY = /(?:(?<year>[-+]?(?:\d{4}|\d\d))|--)(?<mon>\d\d)(?<mday>\d\d)|---(?<mday>\d\d)|
                 (?:(?<year>[-+]?(?:\d{4}|\d\d))|-)(?<yday>\d{3})|
                 (?:(?<cwyear>\d{4}|\d\d)|-)w(?<cweek>\d\d)(?<cwday>\d)|-w-(?<cwday>\d)/ix
    WEEKDAY = /(?<wday>#{Fields::WEEKDAY})/
    MONTH = /(?<mon>#{Fields::MONTH})/

    PATTERNS = {
      iso8601: [/#{EXTENDED_DAY}(?:t#{EXTENDED_TIME})?/i, /#{BASIC_DAY}(?:t?#{BASIC_TIME})?/i, EXTENDED_TIME, /(?!\d{4}[-+z])#{BASIC_TIME}/i],
      rfc3339: [/(?<year>-?\d{4})-(?<mon>\d\d)-(?<mday>\d\d)[t\s]#{TIME}#{DOTTED_FRACTION}#{COLON_OFFSET}/i],
      xmlschema: [
        /(?<year>-?\d{4,})(?:-(?<mon>\d\d)(?:-(?<mday>\d\d))?)?(?:t#{TIME}#{DOTTED_FRACTION})?#{COLON_OFFSET}?/i,
        /(?:#{TIME}#{DOTTED_FRACTION}|--(?<mon>\d\d)(?:-(?<mday>\d\d))?|---(?<mday>\d\d))#{COLON_OFFSET}?/
      ],
      rfc2822: [
        /(?:#{WEEKDAY}\s*,\s*)?(?<mday>\d\d?)\s+#{MONTH}\s+(?<year>-?\d{2,})\s+
         (?<hour>\d\d)\s*:\s*(?<min>\d\d)(?:\s*:\s*(?<sec>\d\d))?\s*(?<zone>[-+]\d{4}|[a-z]+)(?:\s*\(.*\))?/ix
      ],
      httpdate: [
        /#{WEEKDAY}[a-z]*\s*,\s+(?<mday>\d\d)[-\s]#{MONTH}[-\s](?<year>-?\d{4}|\d\d)\s+#{TIME}\s+(?<zone>gmt)/i,
        /#{WEEKDAY}\s+#{MONTH}\s+(?<mday>\d\d?)\s+#{TIME}\s+(?<year>\d{4})/
      ]
    }.transform_values { |patterns| patterns.map { |pattern| /\A\s*#{pattern}\s*\z/ }.freeze }.freeze

    module_function

    # An empty Hash if the text is not in that format.
    def read(standard, text)
      return japanese(text) if standard == :jisx0301

      match = nil
      return {} unless PATTERNS[standard].any? { |pattern| match = pattern.match(text) }

      groups = match.named_captures(symbolize_names: true).compact
      Fields.with_offset(groups.to_h { |key, group| [key, value(key, group, standard == :rfc2822 ? 50 : 69)] })
    end

    def japanese(text)
      match = /\A\s*([mtshr])?(\d\d)\.(\d\d)\.(\d\d)/i.match(text) or return read(:iso8601, text)
      read(:iso8601, "#{Fields.year_of_era(match[1] || "h", match[2])}-#{match[3]}-#{match[4]}#{match.post_match}")
    end

    def value(key, group, pivot)
      case key
      when :zone then group
      when :sec_fraction then Fields.fraction(group)
      when :wday then Fields.weekday_number(group)
      when :mon then Fields.month_number(group) || group.to_i
      when :year, :cwyear then group.size < 4 ? Fields.full_year(group.to_i, pivot) : group.to_i
      else group.to_i
      end
    end
  end
end
