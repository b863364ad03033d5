# frozen_string_literal: true

class Date
  # Converts between Julian day numbers and the ways to name a day. Those that take a name give nil if
  # there is no such day, and count negative parts from the end.
  module Calendar
    # Marshal splits a day number into periods of this length, after which both calendars and the week repeat.
    MARSHAL_PERIOD = 213_447_717

    # The day numbers of 1 March of the year 0. Years count from March here, which puts the leap day last.
    JULIAN_ORIGIN = 1_721_118
    GREGORIAN_ORIGIN = 1_721_120

    module_function

    def whole(number, name)
      number.is_a?(Numeric) ? number.floor : raise(TypeError, "invalid #{name} (not numeric)")
    end

    def number(year, month, day, start)
      year -= 1 if month < 3
      days = 365 * year + year / 4 + (153 * ((month + 9) % 12) + 2) / 5 + day - 1
      gregorian = GREGORIAN_ORIGIN + days - year / 100 + year / 400
      gregorian < start ? JULIAN_ORIGIN + days : gregorian
    end

    # The year, the month and the day.
    def fields(number, start)
      centuries = number < start ? 0 : (4 * (number - GREGORIAN_ORIGIN) + 3) / 146_097
      days = number < start ? number - JULIAN_ORIGIN : number - GREGORIAN_ORIGIN - 146_097 * centuries / 4
      years = (4 * days + 3) / 1461
      days -= 1461 * years / 4
      months = (5 * days + 2) / 153
      [100 * centuries + years + months / 10, (months + 2) % 12 + 1, days - (153 * months + 2) / 5 + 1]
    end

    # The reform may have dropped the 1st.
    def first_day(year, month, start)
      first = number(year, month, 1, start)
      fields(first, start)[2] == 1 ? first : start.to_i
    end

    def civil(year, month, day, start)
      year, month, day = whole(year, "year"), whole(month, "month"), whole(day, "day")
      month += 13 if month < 0
      return unless month >= 1 && month <= 12

      found = day < 0 ? first_day(year + month / 12, month % 12 + 1, start) + day : number(year, month, day, start)
      found_year, found_month, found_day = fields(found, start)
      found if found_year == year && found_month == month && (day < 0 || found_day == day)
    end

    def ordinal(year, day, start)
      year, day = whole(year, "year"), whole(day, "yday")
      found = day < 0 ? first_day(year + 1, 1, start) + day : first_day(year, 1, start) + day - 1
      found if fields(found, start)[0] == year
    end

    # The first ISO 8601 week is the one with 4 January in it.
    def commercial(year, week, day, start)
      year, week, day = whole(year, "year"), whole(week, "cweek"), whole(day, "cwday")
      first, following = [year, year + 1].map { |each| (first_day(each, 1, start) + 3) / 7 * 7 }
      monday = week < 0 ? following + 7 * week : first + 7 * (week - 1)
      monday + (day < 0 ? day + 7 : day - 1) if day.abs.between?(1, 7) && monday >= first && monday < following
    end

    # Week 1 starts on the year's first `first_weekday`, as for %U and %W.
    def numbered_week(year, week, weekday, first_weekday, start)
      new_year = first_day(year, 1, start)
      found = new_year + (first_weekday - new_year - 1) % 7 + 7 * (week - 1) + (weekday - first_weekday) % 7
      found if fields(found, start)[0] == year
    end
  end
  private_constant :Calendar
end
