require_relative "../../helper"

def in_zone(setting)
  earlier = ENV["TZ"]
  ENV["TZ"] = setting
  yield
ensure
  ENV["TZ"] = earlier
end

spec "TZ may leave out its rules, its offset or its leading zeros" do
  {
    "CET-1CEST" => [7200, "CEST"], "AAA3BBB1" => [-3600, "BBB"], "EST5EDT,M3.2.0" => [-14_400, "EDT"], ":JST-9" => [32_400, "JST"],
    "AAA-1:2:3" => [3723, "AAA"], "<+0330>-3:30" => [12_600, "+0330"], "Nowhere/Special" => [0, "Nowhere"], "" => [0, "UTC"]
  }.each do |setting, expected|
    assert_equal expected, in_zone(setting) { Time.at(1_720_000_000).then { [it.utc_offset, it.zone] } }
  end
end

spec "a repeated hour is the later one unless daylight saving is asked for, and a skipped one moves on" do
  in_zone("EST5EDT,M3.2.0,M11.1.0") do
    assert_equal(-18_000, Time.local(2024, 11, 3, 1, 30).utc_offset)
    assert_equal(-14_400, Time.new(2024, 11, 3, 1, 30, 0, :dst).utc_offset)
    assert_equal "2024-03-10 03:30:00 -0400", Time.new(2024, 3, 10, 2, 30).to_s
  end
  # Here it is winter's time that counts as daylight saving.
  in_zone("IST-1GMT0,M10.5.0,M3.5.0/1") { assert_equal 0, Time.local(2024, 10, 27, 1, 30).utc_offset }
end

spec "plain fields and text make the same Time as any others" do
  expected = Time.new("2024", "feb", "30", "1", "2", 3r, "-03:30:00")
  [Time.new(2024, 2, 30, 1, 2, 3, "-03:30"), Time.new(2024, 2, 30, 1, 2, 3, in: -12_600), Time.new("2024-02-30T01:02:03-0330")].each do |time|
    assert_equal [expected, -12_600], [time, time.utc_offset]
  end
  assert Time.new(2024, 1, 1, 0, 0, 0, "-00:00").utc?
  assert_raises(ArgumentError) { Time.new(2024, 1, 1, 0, 0, 0, "+24:00") }
  assert_raises(TypeError) { expected.send(:initialize, 2024) }
end

spec "a Time is written with as much of its fraction and offset as the form has room for" do
  time = Time.new(-5, 1, 2, 3, 4, 5.25r, -3723)
  assert_equal ["-0005-01-02 03:04:05 -0102", "-0005-01-02 03:04:05.25 -010203"], [time.to_s, time.inspect]
  assert_equal ["-0005-01-02T03:04:05.2-01:02", "-0005-01-02T03:04:05.25000000000-01:02"], [time.iso8601(1), time.xmlschema(11)]
  assert_equal "1970-01-01 00:00:00 1/3 UTC", Time.at(1/3r).utc.inspect
end
