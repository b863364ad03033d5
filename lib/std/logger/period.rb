# frozen_string_literal: true

class Logger
  # The calendar periods by which a log can be rotated. Weeks start on Sunday.
  module Period
    SiD = 24 * 60 * 60

    def next_rotate_time(now, period) = Period.boundary(now, period, 1) || now

    def previous_period_end(now, period)
      start = Period.boundary(now, period, 0)
      start ? start - 1 : now
    end

    module_function :next_rotate_time, :previous_period_end

    # The local midnight that starts the period `ahead` after the present one, or nil if every write starts a period.
    # The days are counted in UTC, where they all have the same length.
    def self.boundary(now, period, ahead)
      today = Time.utc(now.year, now.month, now.day)
      day = case period.to_s
            when "daily" then today + (ahead * SiD)
            when "weekly" then today + (((ahead * 7) - now.wday) * SiD)
            when "monthly" then Time.utc(now.year, now.month) + (ahead * 31 * SiD)
            when "now", "everytime" then return
            else raise ArgumentError, "invalid :shift_age #{period.inspect}, should be daily, weekly, monthly, or everytime"
            end
      Time.local(day.year, day.month, period.to_s == "monthly" ? 1 : day.day)
    end
  end
end
