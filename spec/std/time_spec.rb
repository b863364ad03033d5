require_relative "../helper"
require "time"

MOMENT = Time.utc(2020, 3, 4, 5, 6, 7)

spec "each standard format is written and read" do
  { iso8601: "2020-03-04T05:06:07Z", rfc2822: "Wed, 04 Mar 2020 05:06:07 -0000", httpdate: "Wed, 04 Mar 2020 05:06:07 GMT" }.each do |format, text|
    assert_equal [text, MOMENT], [MOMENT.public_send(format), Time.public_send(format, text)]
    assert_raises(ArgumentError) { Time.public_send(format, "yesterday") }
  end
end

spec "parse keeps the offset and the fraction" do
  time = Time.parse("4th March 2020 6:06:07.25 am +01:00")
  assert_equal [MOMENT + 0.25r, 3600], [time, time.utc_offset]
end

spec "parse takes missing fields from a given time" do
  assert_equal Time.utc(2020, 3, 4, 12, 30), Time.parse("12:30 UTC", MOMENT)
end

spec "strptime follows its template" do
  assert_equal MOMENT, Time.strptime("04/Mar/2020:00:06:07 -0500", "%d/%b/%Y:%H:%M:%S %z")
  assert_raises(ArgumentError) { Time.strptime("2020", "%d/%b") }
end

spec "the local zone's names are known in either season" do
  before = ENV.fetch("TZ", nil)
  ENV["TZ"] = "CET-1CEST,M3.5.0,M10.5.0/3"
  assert_equal([11, 10], ["2021-07-01 12:00 CET", "2021-01-01 12:00 CEST"].map { Time.parse(it).utc.hour })
ensure
  ENV["TZ"] = before
end

spec "the standard formats are read strictly" do
  assert_raises(ArgumentError, /RFC 2822/) { Time.rfc2822("6 Oct 2011 02:26 JST") }
  assert_raises(ArgumentError, /RFC 2616/) { Time.httpdate("Thu, 6 Oct 2011 02:26:12 GMT") }
  assert_raises(ArgumentError, "yday 366 out of range") { Time.parse("2021-366") }
  assert_equal Time.utc(1960, 10, 6), Time.httpdate("Thursday, 06-Oct-60 00:00:00 GMT")
end

spec "a library can build a reader on the private methods for zones" do
  assert_equal [2019, 12, 31, 23, 30, 5], Time.send(:apply_offset, 2020, 1, 1, 1, 0, 5, 5400)
  time = Time.utc(2020)
  Time.send(:force_zone!, time, "+01:30", 5400)
  assert_equal "2020-01-01T01:30:00+01:30", time.xmlschema
  Time.send(:force_zone!, time, "Z", 0)
  assert time.utc?
end
