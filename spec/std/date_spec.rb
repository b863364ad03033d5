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

spec "zones are known by their abbreviations and their Windows names" do
  offsets = ["MYT", "W. Europe Standard Time", "Mountain Daylight Time", "GMT+5.75", "-930", "Q"].map do |zone|
    DateTime.parse("2024-03-15 10:15 #{zone}").zone
  end
  assert_equal %w[+08:00 +01:00 -06:00 +05:45 -09:30 -04:00], offsets
end

spec "parse reads eras, clocks with letters and runs of digits" do
  assert_equal(-43, Date.parse("0044-03-15 BC").year)
  assert_equal({ hour: 9, min: 22, sec: 23 }, Date._parse("9h 22m 23s"))
  assert_equal "1999-05-23T23:55:21.5-05:00", DateTime.parse("19990523235521.5[-5:EST]").iso8601(1)
end

spec "each standard takes only its own forms" do
  assert_equal([Date.new(2001, 2, 3)] * 3, %w[2001-02-03 2001034 2001-W05-6].map { |text| Date.iso8601(text) })
  assert_equal [{}] * 3, [Date._iso8601("2001-02-03 04:05:06"), Date._rfc3339("2001-02-03T04:05:06"), Date._httpdate("2001-02-03")]
  assert_raises(ArgumentError, "string length (129) exceeds the limit 128") { Date.parse("1" * 129) }
end

spec "a year can be of any size" do
  date = Date.new(10**30, 2, 29)
  assert_equal ["#{10**30}-03-01", Date.new(2000, 2, 29).wday], [date.succ.to_s, date.wday]
  assert_equal([-(10**30), 12, 31], Date.jd(Date.new(-(10**30), -1, -1).jd).then { |last| [last.year, last.month, last.day] })
end

spec "a fraction of a day is kept exactly" do
  start = DateTime.new(2001, 2, 3)
  assert_equal 1/7r, start + 1/7r - start
  assert_equal({ start => 1 }, { Date.new(2001, 2, 3) => 1 })
end

spec "Marshal data keeps its form" do
  data = "\x04\b[\aU:\tDate[\vi\x00i\x03\xE8i%i\x00i\x00i\x00f\f2361222" \
         "U:\rDateTime[\vi\x00i\x03\xE7i%i\x03\x82(\x01i\x04\x00e\xCD\x1Di\x02pbf\f2299161".b
  dates = [Date.new(2001, 2, 3, Date::ENGLAND), DateTime.new(2001, 2, 3, 4, 5, 6.5, "+07:00")]
  assert_equal dates.inspect, Marshal.load(data).inspect # rubocop:disable Security/MarshalLoad
  assert_equal data.b, Marshal.dump(dates)
end

spec "a subclass's own methods don't disturb the library's" do
  subclass = Class.new(DateTime) do
    def shifted(*) = nil
    def jd = 0
  end
  assert_equal(["2001-02-03T05:00:00+01:00", []], subclass.new(2001, 2, 3, 4).then { |time| [time.new_offset("+1").to_s, time.instance_variables] })
end

spec "an offset or a step may be a zone, a Rational or a Float" do
  times = ["+06:00", 1/4r, 0.25].map { |offset| DateTime.civil(2001, 2, 3, 4, 5, 6, offset, Date::ENGLAND) }
  assert_equal ["2001-02-03T04:05:06+06:00"], times.map(&:to_s).uniq
  assert_equal(%w[2001-02-02T16:05:06.0+06:00 2001-02-03T06:29:06.0+06:00], [-0.5, 0.1].map { |days| (times[0] + days).iso8601(1) })
end

spec "DateTime's readers are its own, whatever is put in the place of Date's" do
  original = Date.singleton_class.instance_method(:parse)
  Date.singleton_class.remove_method(:parse)
  assert_equal DateTime.new(2020, 1, 2, 3), DateTime.parse("2020-01-02 03:00")
  assert_equal DateTime.singleton_class, DateTime.method(:iso8601).owner
ensure
  Date.singleton_class.define_method(:parse, original)
end
