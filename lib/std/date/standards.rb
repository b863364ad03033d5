# frozen_string_literal: true

class Date
  # The formats that standards fix. A pattern's groups are named for the fields that they hold.
  module Standards
    YEAR = /(?<year>[-+]?\d{4,}|\d\d)/
    FRACTION = /(?:[.,](?<sec_fraction>\d+))?/
    OFFSET = /(?<zone>z|[-+]\d\d(?::?\d\d)?)/i
    TIME = /(?<hour>\d\d):(?<min>\d\d):(?<sec>\d\d)/
    ISO_TIME = /(?<hour>\d\d):?(?<min>\d\d)(?::?(?<sec>\d\d)#{FRACTION})?#{OFFSET}?/
    WEEKDAY = /(?<wday>#{Fields::WEEKDAY})/
    MONTH = /(?<mon>#{Fields::MONTH})/

    PATTERNS = {
      iso8601: [
        /(?:#{YEAR}|-)-(?<mon>\d\d)(?:-(?<mday>\d\d))?(?:t#{ISO_TIME})?/i,
        /(?<year>\d{4}|\d\d)(?<mon>\d\d)(?<mday>\d\d)(?:t?#{ISO_TIME})?/i,
        /(?:#{YEAR}-|(?<year>\d{4}|\d\d)|-)(?<yday>\d{3})(?:t#{ISO_TIME})?/i,
        /(?<cwyear>\d{4}|\d\d)?-?w(?<cweek>\d\d)-?(?<cwday>\d)(?:t#{ISO_TIME})?/i,
        ISO_TIME
      ],
      rfc3339: [/(?<year>-?\d{4})-(?<mon>\d\d)-(?<mday>\d\d)[t\s]#{TIME}#{FRACTION}(?<zone>z|[-+]\d\d:\d\d)/i],
      xmlschema: [
        /(?<year>-?\d{4,})(?:-(?<mon>\d\d)(?:-(?<mday>\d\d))?)?(?:t#{TIME}#{FRACTION})?#{OFFSET}?/i,
        /(?:#{TIME}#{FRACTION}|--(?<mon>\d\d)(?:-(?<mday>\d\d))?|---(?<mday>\d\d))#{OFFSET}?/
      ],
      rfc2822: [
        /(?:#{WEEKDAY}\s*,\s*)?(?<mday>\d\d?)\s+#{MONTH}\s+(?<year>-?\d{2,})\s+
         (?<hour>\d\d)\s*:\s*(?<min>\d\d)(?:\s*:\s*(?<sec>\d\d))?\s*(?<zone>[-+]\d{4}|[a-z]+)(?:\s*\(.*\))?/ix
      ],
      httpdate: [
        /#{WEEKDAY}[a-z]*\s*,\s+(?<mday>\d\d)[-\s]#{MONTH}[-\s]#{YEAR}\s+#{TIME}\s+(?<zone>gmt)/i,
        /#{WEEKDAY}\s+#{MONTH}\s+(?<mday>\d\d?)\s+#{TIME}\s+(?<year>\d{4})/
      ]
    }.transform_values { |patterns| patterns.map { |pattern| /\A\s*#{pattern}\s*\z/ } }.freeze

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
      year = FreeForm::ERAS[match[1]&.downcase || "h"] + match[2].to_i
      read(:iso8601, "#{year}-#{match[3]}-#{match[4]}#{match.post_match}")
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
  private_constant :Standards
end
