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
