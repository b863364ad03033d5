require_relative "../helper"
require "time"

spec "the calendar reform drops ten days" do
  assert_equal "1582-10-15", Date.new(1582, 10, 4).succ.to_s
  assert_raises(Date::Error) { Date.new(1582, 10, 10) }
  assert_equal "1582-10-05", Date.new(1582, 10, 4, Date::ENGLAND).succ.to_s
end

spec "adding months stops at the end of a short one" do
  assert_equal Date.new(2024, 2, -1), Date.new(2024, 1, 31) >> 1
  assert_equal 366r, Date.new(2025) - Date.new(2024)
end

spec "a week belongs to the year of its Thursday" do
  date = Date.new(2021, 1, 3)
  assert_equal [2020, 53, 7], [date.cwyear, date.cweek, date.cwday]
  assert_equal date, Date.commercial(2020, -1, -1)
end

spec "parse knows the usual ways to write a date" do
  ["2001-02-03", "3rd Feb 2001", "Sat, February 3, 2001", "20010203", "2001/2/3", "2001-W05-6", "H13.02.03"].each do |text|
    assert_equal Date.new(2001, 2, 3), Date.parse(text)
  end
  assert_raises(Date::Error, "invalid date") { Date.parse("soon") }
end

spec "strptime follows its template" do
  assert_equal "2001-02-03T16:05:00+09:00", DateTime.strptime("010203 4:05 PM JST", "%y%m%d %I:%M %p %z").to_s
  assert_raises(Date::Error) { Date.strptime("2001/02/03", "%F") }
end

spec "a DateTime is the same instant at any offset" do
  time = DateTime.new(2001, 2, 3, 4, 5, 6.5r, "+09:00")
  assert_equal([time, "2001-02-02T19:05:06.5+00:00"], time.new_offset(0).then { |moved| [moved, moved.iso8601(1)] })
  assert_equal time.inspect, Marshal.load(Marshal.dump(time)).inspect
end

spec "Time reads and writes the standard formats" do
  time = Time.utc(1994, 11, 6, 8, 49, 37)
  assert_equal [time] * 3, [Time.httpdate(time.httpdate), Time.rfc2822(time.rfc2822), Time.iso8601(time.iso8601)]
  assert_equal([time, -18_000], Time.parse("Nov 6 1994 3:49:37 am EST").then { |parsed| [parsed, parsed.utc_offset] })
  assert_equal time, Time.strptime("784111777", "%s")
end
