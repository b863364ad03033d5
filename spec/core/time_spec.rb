require_relative "../helper"

def in_zone(rules)
  before = ENV.fetch("TZ", nil)
  ENV["TZ"] = rules
  yield
ensure
  ENV["TZ"] = before
end

spec "a Time is exact" do
  time = Time.at(1/3r).utc
  assert_equal ["1970-01-01 00:00:00 1/3 UTC", 1r], [time.inspect, (time + 2/3r).to_r]
  assert_equal 0.5, Time.at(1, 500, :millisecond) - Time.at(1)
end

spec "fields that overflow carry over" do
  assert_equal Time.utc(1999, 3, 4), Time.utc(1999, "feb", 31, 24)
  assert_raises(ArgumentError, "mon out of range") { Time.utc(2000, 13) }
end

spec "an offset changes the clock and not the instant" do
  time = Time.new("2024-02-29 23:30:00.25 -03:30")
  assert_equal "2024-03-01T03:00:00.250Z", time.getutc.iso8601(3)
  assert_equal "Thu 29 FEB 11:30 pm -03:30", time.strftime("%a %-d %^b %I:%M %P %:z")
end

spec "the local zone follows TZ, through daylight saving and far ahead" do
  in_zone("EST5EDT,M3.2.0,M11.1.0") do
    assert_equal "03:30 EDT", Time.local(2024, 3, 10, 2, 30).strftime("%R %Z")
    repeated = Time.local(2024, 11, 3, 0, 30) + 3600
    assert_equal(["01:30 EDT", "01:30 EST"], [repeated, repeated + 3600].map { |time| time.strftime("%R %Z") })
    assert Time.local(20_000, 7, 1).dst?
  end
end

spec "Marshal keeps the nanoseconds, the offset and any year" do
  [Time.at(5, 123_456_789, :nsec, in: "+09:00"), Time.utc(-1, 2, 3), Time.utc(100_000)].each do |time|
    assert_equal time.inspect, Marshal.load(Marshal.dump(time)).inspect
  end
end

spec "a Time that was never initialised says so" do
  assert_raises(TypeError, "uninitialized Time") { Time.allocate.year }
end

spec "an hour that comes twice is in standard time, unless daylight saving is asked for" do
  in_zone("EST5EDT,M3.2.0,M11.1.0") do
    times = [Time.local(2024, 11, 3, 1, 30), Time.new(2024, 11, 3, 1, 30), Time.local(0, 30, 1, 3, 11, 2024, nil, nil, true, nil)]
    assert_equal [-18_000, -18_000, -14_400], times.map(&:utc_offset)
  end
  # Here the winter is what counts as daylight saving, as in Ireland.
  in_zone("IST-1GMT0,M10.5.0,M3.5.0/1") { assert_equal 0, Time.local(2020, 10, 25, 1, 30).utc_offset }
end
