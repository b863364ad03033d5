# frozen_string_literal: true

class Date
  # Finds a date and a time in any text, for `Date._parse`. Each part is cut out of the text once it is recognised.
  class FreeForm
    MONTH = /(?<![a-z])(?<month>#{Fields::MONTH})[a-z]*/i
    ORDINAL = /(?:st|nd|rd|th)\b/i
    NUMBER = /'?-?\d+(?:#{ORDINAL})?/
    ERA = /(?:(?<era>b\.?c\.?(?:e\.?)?|c\.?e\.?|a\.?d\.?)(?![a-z]))?/i
    MERIDIEM = /(?<meridiem>[ap])(?:m\b|\.m\.)/i
    ZONE = /(?:gmt|utc?)?[-+]\d+(?:[,.:]\d+(?::\d+)?)?|[a-z][a-z ]*\s(?:standard|daylight)\stime\b|[a-z]+(?:\sdst)?\b/i
    CLOCK = /(?<hour>\d+)\s*:\s*(?<min>\d+)(?:\s*:\s*(?<sec>\d+)(?:[.,](?<fraction>\d+))?)?/
    TIME = /(?<!\d)(?:#{CLOCK}(?:\s*#{MERIDIEM})?|(?<hour>\d+)\s*#{MERIDIEM})(?:\s*(?<zone>#{ZONE}))?/
    DIGITS = /(?<sign>-?)(?<digits>\d{2,14})(?:\s*t?\s*(?<time>\d{2,6})?(?:[.,](?<fraction>\d+))?)?(?:\s*(?<zone>z\b|[-+]\d{1,4}\b))?/i

    # The Japanese eras' initials, and the year before each began.
    ERAS = { "m" => 1867, "t" => 1911, "s" => 1925, "h" => 1988, "r" => 2018 }.freeze

    # What a run of digits of each length holds.
    LAYOUTS = {
      2 => { mday: 2 }, 3 => { yday: 3 }, 4 => { mon: 2, mday: 2 }, 5 => { year: 2, yday: 3 }, 6 => { year: 2, mon: 2, mday: 2 },
      7 => { year: 4, yday: 3 }, 8 => { year: 4, mon: 2, mday: 2 }, 10 => { year: 4, mon: 2, mday: 2, hour: 2 },
      12 => { year: 4, mon: 2, mday: 2, hour: 2, min: 2 }, 14 => { year: 4, mon: 2, mday: 2, hour: 2, min: 2, sec: 2 }
    }.freeze

    def initialize(text, completes_year)
      @text = text.gsub(%r{[^-+',./:[:alnum:]]+}, " ")
      @completes_year = completes_year
      @fields = {}
    end

    def read
      cut(/\b#{Fields::WEEKDAY}[a-z]*/io) { |match| @fields[:wday] = Fields.weekday_number(match[0]) }
      cut(TIME) { |match| time(match) }
      date_with_month_name || date_in_numbers || date_in_weeks || part_of_date || cut(DIGITS) { |match| digits(match) }
      cut(/\A\s*\d\d?\s*\z/) { |match| stray_number(match[0].to_i) }
      Fields.with_offset(@fields)
    end

    private

    def cut(pattern)
      match = pattern.match(@text) or return false
      @text = "#{match.pre_match} #{match.post_match}"
      yield match
      true
    end

    def store(**numerals) = numerals.each { |key, numeral| @fields[key] = numeral.to_i if numeral }

    def time(match)
      store(hour: match[:hour], min: match[:min], sec: match[:sec])
      @fields[:hour] = @fields[:hour] % 12 + (match[:meridiem].casecmp?("p") ? 12 : 0) if match[:meridiem]
      fraction_and_zone(match)
    end

    def fraction_and_zone(match)
      @fields[:sec_fraction] = Fields.fraction(match[:fraction]) if match[:fraction]
      @fields[:zone] = match[:zone] if match[:zone]
    end

    def date_with_month_name
      cut(/(?<day>'?\d+)(?:#{ORDINAL})?[^-\d\s]*\s*#{MONTH}[.,\/]*\s*#{ERA}\s*(?<year>#{NUMBER})?/o) { |match| named(match) } ||
        cut(/(?<day>'?-?\d+)-#{MONTH}-#{ERA}(?<year>#{NUMBER})/o) { |match| named(match) } ||
        cut(/#{MONTH}[-.,\/]*\s*(?<day>'?\d+)(?:#{ORDINAL})?(?:-(?=\d)|[.,\/\s]*)#{ERA}\s*(?<year>#{NUMBER})?/o) { |match| named(match) }
    end

    def named(match)
      before_christ = match[:era]&.start_with?("b", "B") || @text.match?(/\bb\.?c(?:\.?e)?\b/i)
      @completes_year = false if before_christ
      date(match[:year], Fields.month_number(match[:month]), match[:day])
      @fields[:year] = 1 - @fields[:year] if before_christ && @fields[:year]
    end

    def date_in_numbers
      cut(/\b([mtshr])(\d+)\.(\d+)\.(\d+)/i) { |match| store(year: ERAS[match[1].downcase] + match[2].to_i, mon: match[3], mday: match[4]) } ||
        cut(/('?[-+]?\d+)-(\d+)-('?-?\d+)/) { |match| date(*match.captures) } ||
        cut(%r{('?-?\d+)/\s*(\d+)(?:\D\s*('?-?\d+))?}) { |match| slashed(*match.captures) } ||
        cut(/('?-?\d+)\.\s*(\d+)\.\s*('?-?\d+)/) { |match| date(*match.captures) }
    end

    def slashed(first, second, third)
      return date(first, second, third) if third
      return date(first, second, nil) if year?(first)

      date(nil, first, second)
    end

    def date_in_weeks
      cut(/\b(\d\d|\d{4})?-?w(\d\d)(?:-?(\d))?\b/i) { |match| store(cwyear: match[1] && year_of(match[1]), cweek: match[2], cwday: match[3]) }
    end

    def part_of_date
      cut(/--(\d\d)?-?(\d\d)\b/) { |match| store(mon: match[1], mday: match[2]) } ||
        cut(/\b(\d\d|\d{4})-(\d{3})\b/) { |match| store(year: year_of(match[1]), yday: match[2]) } ||
        cut(/'\d+\b/) { |match| store(year: year_of(match[0])) } ||
        cut(MONTH) { |match| store(mon: Fields.month_number(match[:month])) } ||
        cut(/\d+#{ORDINAL}/o) { |match| store(mday: match[0]) }
    end

    def digits(match)
      layout = LAYOUTS[match[:digits].size] or return
      parts = layout.keys.zip(match[:digits].unpack(layout.values.map { |width| "a#{width}" }.join)).to_h
      store(**parts, year: parts[:year] && year_of(match[:sign] + parts[:year]))
      store(**%i[hour min sec].zip(match[:time].to_s.scan(/\d\d/)).to_h)
      fraction_and_zone(match)
    end

    def stray_number(number)
      @fields[:mday] ||= number if @fields[:hour] && number.between?(1, 31)
      @fields[:hour] ||= number if @fields[:mday] && number <= 24
    end

    # What stands where the day should is the year if it looks like one.
    def date(year, month, day)
      year, day = day, year if year?(day) || year&.match?(ORDINAL)
      store(year: year && year_of(year), mon: month, mday: day&.delete("'"))
    end

    def year?(numeral) = numeral&.match?(/'|\d{3}/)

    def year_of(numeral)
      year = numeral.delete("'").to_i
      @completes_year && numeral.match?(/\A'?\d\d?\z/) ? Fields.full_year(year) : year
    end
  end
  private_constant :FreeForm
end
