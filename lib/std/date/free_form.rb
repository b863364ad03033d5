# native: true
# frozen_string_literal: true

class Date
  # Finds a date and a time in any text, for `Date._parse`. Each part is cut out of the text once it is recognised.
  class FreeForm
    NOISE = %r{[^-+',./:@\[\][:alnum:]]+}
    WEEKDAY = %r{\b#{Fields::WEEKDAY}[^-/\d\s]*}
    MONTH = /(?<month>#{Fields::MONTH})/
    SUFFIX = /[^-\d\s']*/
    ORDINAL = /(?:st|nd|rd|th)\b/i
    ERA = /(?:(?<era>bce?|b\.c\.(?:e\.)?|ce?|c\.e\.|ad|a\.d\.)(?![a-z]))?/i

    SECONDS = /(?<sec>\d+)(?:[.,](?<fraction>\d+))?/
    WITH_COLONS = /\s*:\s*(?<min>\d+)(?:\s*:\s*#{SECONDS}(?:s\b)?)?/i
    WITH_LETTERS = /\s*h(?:\s*(?<min>\d+)(?:\s*m(?:\s*#{SECONDS}s?)?\b)?)?/i
    MERIDIEM = /\s*(?<meridiem>[ap])(?:m\b|\.m\.)/i
    ZONE = /(?:gmt|utc?)?[-+]\d+(?:[,.:]\d+(?::\d+)?)?|[[:alpha:].\s]+(?:standard|daylight)\stime\b|[[:alpha:]]+(?:\sdst)?\b/i
    TIME = /(?<!\d)(?<hour>\d+)(?:(?:#{WITH_COLONS}|#{WITH_LETTERS})#{MERIDIEM}?|#{MERIDIEM})(?:\s*(?<zone>#{ZONE}))?/

    DAY_FIRST = /(?<day>'?(?<!\d)\d+)[^-\d\s]*\s*#{MONTH}#{SUFFIX}(?:\s*#{ERA}\s*(?<year>'?-?\d+#{ORDINAL}?))?/
    MONTH_FIRST = /\b#{MONTH}#{SUFFIX}\s*(?<day>'?\d+)#{SUFFIX}(?:\s*,?\s*#{ERA}\s*(?<year>'?-?\d+))?/
    HYPHENATED = Regexp.union(
      /(?<day>'?-?(?<!\d)\d+)-#{MONTH}[^-.]*-(?<year>'?-?\d+)/, /\b#{MONTH}[^-.]*-(?<day>'?-?\d+)(?:-(?<year>'?-?\d+))?/
    )
    DIGITS = /(?<sign>'?-?)(?<!\d)(?<digits>\d{2,14})(?:\s*t?\s*(?<time>\d{2,6})?(?:[.,](?<fraction>\d*))?)?
              (?:\s*(?:(?<zone>z\b|[-+]\d{1,4}\b)|\[(?<bracket>[-+]?\d+\b[^\]]*)\]))?/ix
    BEFORE_CHRIST = /\b(?:bce?\b|b\.c\.)/i

    # What a run of digits of each length holds.
    LAYOUTS = {
      2 => { mday: 2 }, 3 => { yday: 3 }, 4 => { mon: 2, mday: 2 }, 5 => { year: 2, yday: 3 }, 6 => { year: 2, mon: 2, mday: 2 },
      7 => { year: 4, yday: 3 }, 8 => { year: 4, mon: 2, mday: 2 }, 10 => { year: 4, mon: 2, mday: 2, hour: 2 },
      12 => { year: 4, mon: 2, mday: 2, hour: 2, min: 2 }, 14 => { year: 4, mon: 2, mday: 2, hour: 2, min: 2, sec: 2 }
    }.each_value(&:freeze).freeze

    def initialize(text, completes_year)
      @text = text.gsub(NOISE, " ")
      @completes_year = completes_year
      @fields = {}
    end

    def read
      cut(WEEKDAY) { |match| @fields[:wday] = Fields.weekday_number(match[0]) }
      cut(TIME) { |match| time(match) }
      cut(DAY_FIRST) { |match| named(match) } || cut(MONTH_FIRST) { |match| named(match) } || whole_date || date_in_weeks ||
        part_of_date || cut(DIGITS) { |match| digits(match) }
      cut(BEFORE_CHRIST) { @is_before_christ = true }
      cut(/\A\s*\d\d?\s*\z/) { |match| stray_number(match[0].to_i) }
      %i[year cwyear].each { |key| @fields[key] &&= meant_year(@fields[key]) }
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

    def meant_year(year)
      return 1 - year if @is_before_christ

      @completes_year && year.between?(0, 99) ? Fields.full_year(year) : year
    end

    def time(match)
      @fields[:zone] = match[:zone] if match[:zone]
      store(hour: match[:hour], min: match[:min], sec: match[:sec])
      @fields[:hour] = @fields[:hour] % 12 + (match[:meridiem].casecmp?("p") ? 12 : 0) if match[:meridiem]
      @fields[:sec_fraction] = Fields.fraction(match[:fraction]) if match[:fraction]
    end

    def named(match)
      @is_before_christ = match[:era]&.start_with?("b", "B") if match.regexp != HYPHENATED
      date(match[:year], Fields.month_number(match[:month]).to_s, match[:day])
    end

    def whole_date
      cut(/('?[-+]?(?<!\d)\d+)-(\d+)-('?-?\d+)/) { |match| date(*match.captures) } ||
        cut(/\b([mtshr])(\d+)\.(\d+)\.(\d+)/i) { |match| store(year: Fields.year_of_era(match[1], match[2]), mon: match[3], mday: match[4]) } ||
        cut(HYPHENATED) { |match| named(match) } ||
        cut(%r{('?-?(?<!\d)\d+)/\s*('?\d+)(?:\D\s*('?-?\d+))?}) { |match| date(*match.captures) } ||
        cut(/('?-?(?<!\d)\d+)\.\s*('?\d+)\.\s*('?-?\d+)/) { |match| date(*match.captures) }
    end

    def date_in_weeks
      cut(/\b(\d\d|\d{4})?-?w(\d\d)(?:-?(\d))?\b/i) { |match| store(cwyear: match[1], cweek: match[2], cwday: match[3]) } ||
        cut(/-w-(\d)\b/i) { |match| store(cwday: match[1]) }
    end

    def part_of_date
      cut(/--(\d\d)?-(\d\d)\b/) { |match| store(mon: match[1], mday: match[2]) } ||
        cut(/--(\d\d)(\d\d)?\b/) { |match| store(mon: match[1], mday: match[2]) } ||
        cut(/(?<![,.])\b(\d\d|\d{4})-(\d{3})\b/) { |match| store(year: match[1], yday: match[2]) } ||
        cut(/\B-(\d{3})\b/) { |match| store(yday: match[1]) } ||
        cut(/'(\d+)\b/) { |match| store(year: match[1]) } ||
        cut(/\b#{MONTH}\S*/o) { |match| store(mon: Fields.month_number(match[:month])) } ||
        cut(/(?<!\d)\d+#{ORDINAL}/o) { |match| store(mday: match[0]) }
    end

    # With a fraction at their end, the digits count back from the seconds.
    def digits(match)
      run, time, fraction = match.values_at(:digits, :time, :fraction)
      fraction && !time ? digits_from_end(run, %i[sec min hour mday mon year]) : digits_from_start(run)
      fraction ? digits_from_end(time, %i[sec min hour]) : store(**%i[hour min sec].zip(time.scan(/\d\d/)).to_h) if time&.size&.even?
      @completes_year = false if run.size == 14 || (!(fraction && !time) && LAYOUTS.dig(run.size, :year) == 4)
      @fields[:year] &&= -@fields[:year] if match[:sign].end_with?("-")
      @fields[:sec_fraction] = Fields.fraction(fraction) if fraction
      match[:bracket] ? bracketed_zone(match[:bracket]) : (@fields[:zone] = match[:zone] if match[:zone])
    end

    def digits_from_start(run)
      layout = LAYOUTS[run.size] or return
      store(**layout.keys.zip(run.unpack(layout.values.map { |width| "a#{width}" }.join)).to_h)
    end

    def digits_from_end(run, keys)
      return if run.size > 7 && run.size.odd?

      parts = run.reverse.unpack("a2a2a2a2a2a4").map { |part| part.reverse unless part.empty? }
      store(**keys.zip(parts).to_h)
    end

    # As OFX has it: [-5:EST].
    def bracketed_zone(text)
      hours, name = text.split(":", 2)
      @fields[:zone] = name || hours
      @fields[:offset] = Primitive::Date.offset_of(hours.start_with?("+", "-") ? hours : "+#{hours}")
    end

    def stray_number(number)
      @fields[:mday] ||= number if @fields[:hour] && number.between?(1, 31)
      @fields[:hour] ||= number if @fields[:mday] && number <= 24
    end

    # The numerals are in their usual order, unless one that can only be a year is elsewhere.
    def date(year, month, day)
      year, month, day = nil, year, month if year && !day
      year, day = day, year if year&.match?(/\d\D/)
      if year?(month)
        year, month, day = month, day, year
      elsif year?(day)
        year, day = day, year
      end
      @completes_year = false if year&.match?(/[-+]|\d{3}/)
      store(year: year&.delete("'"), mon: month&.[](/\d+/), mday: day&.[](/\d+/))
    end

    def year?(numeral) = numeral&.match?(/'|\d{3}/)
  end
end
