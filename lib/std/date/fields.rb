# native: true
# frozen_string_literal: true

class Date
  # Makes sense of the Hash that reading a text gives, such as `{ mon: 2, mday: 3, zone: "EST" }`.
  module Fields
    MONTH = /#{ABBR_MONTHNAMES.compact.join("|")}/i
    WEEKDAY = /#{ABBR_DAYNAMES.join("|")}/i

    # The ways to name a day, each from its largest unit down. The one of which most is given is used.
    NAMINGS = {
      civil: %i[year mon mday], ordinal: %i[year yday], commercial: %i[cwyear cweek cwday], weekday: %i[wday],
      sunday_week: %i[year wnum0 wday], monday_week: %i[year wnum1 wday], mixed_commercial: %i[cwyear cweek wday],
      mixed_sunday_week: %i[year wnum0 cwday], mixed_monday_week: %i[year wnum1 cwday]
    }.each_value(&:freeze).freeze

    # Where no larger unit is given, and where no smaller one is.
    DIRECTIVES = { year: "%Y", mon: "%-m", cwyear: "%G", cweek: "%-V", wnum0: "%-U", wnum1: "%-W" }.freeze
    FIRSTS = { mon: 1, mday: 1, cweek: 1, cwday: 1, wnum0: 0, wnum1: 0 }.freeze

    module_function

    def month_number(name) = ABBR_MONTHNAMES.index(name[0, 3].capitalize)
    def weekday_number(name) = ABBR_DAYNAMES.index(name[0, 3].capitalize)
    def full_year(year, pivot = 69) = year + (year >= pivot ? 1900 : 2000)
    def fraction(digits) = Rational(digits.to_i, 10**digits.size)
    def year_of_era(initial, year) = Primitive::Date::ERAS[initial.upcase].first + year.to_i

    def with_offset(fields)
      fields[:offset] ||= Primitive::Date.offset_of(fields[:zone]) if fields[:zone]
      fields
    end

    # Or nil. With `has_time`, a time alone is today's.
    def day_number(fields, start, has_time)
      naming, keys = NAMINGS.max_by { |_, names| names.count { |name| fields[name] } }
      return (Date.today.jd if has_time && (fields[:hour] || fields[:min] || fields[:sec])) if keys.none? { |key| fields[key] }
      return Date.today.then { |today| today.jd - today.wday + fields[:wday] } if naming == :weekday

      named_day(complete(fields, keys, naming), start)
    end

    def complete(fields, keys, naming)
      return fields if naming.start_with?("mixed")

      larger = keys.take_while { |key| !fields[key] }.to_h { |key| [key, Date.today.strftime(DIRECTIVES[key]).to_i] }
      smaller = FIRSTS.slice(*keys)
      smaller[:wday] = naming == :monday_week ? 1 : 0 if keys.last == :wday
      smaller.merge(larger, fields)
    end

    # By the first naming that is whole and right.
    def named_day(fields, start)
      year, yday, mon, mday, cwyear, cweek, wnum0, wnum1 = fields.values_at(:year, :yday, :mon, :mday, :cwyear, :cweek, :wnum0, :wnum1)
      cwday = fields[:cwday] || fields[:wday]&.then { |wday| (wday + 6) % 7 + 1 }
      wday = fields[:wday] || fields[:cwday]&.modulo(7)
      (year && yday && Primitive::Date.ordinal(year, yday, start)) ||
        (year && mon && mday && Primitive::Date.civil(year, mon, mday, start)) ||
        (cwyear && cweek && cwday && Primitive::Date.commercial(cwyear, cweek, cwday, start)) ||
        (year && wnum0 && wday && Primitive::Date.numbered_week(year, wnum0, wday, false, start)) ||
        (year && wnum1 && wday && Primitive::Date.numbered_week(year, wnum1, wday, true, start))
    end
  end
end
