require_relative "../../examples"

spec "a Time shows its fields" do
  gives([3, 1, 1, 4, 5, 6, 5, 61]) { Time.gm(2024, 3, 1, 4, 5, 6).then { |t| [t.month, t.day, t.mday, t.hour, t.min, t.sec, t.wday, t.yday] } }
  gives([false, false, false, false, false, true, false]) { Time.gm(2024, 3, 1).then { |t| [t.sunday?, t.monday?, t.tuesday?, t.wednesday?, t.thursday?, t.friday?, t.saturday?] } }
  gives([5, 250000, 250000, 250000000, "1/4", 6]) { Time.at(5, 250, :millisecond).then { |t| [t.tv_sec, t.tv_usec, t.usec, t.tv_nsec, t.subsec.to_s, t.ceil.to_i] } }
  gives([2024, 3, true]) { Time.mktime(2024, 1, 2, 3).then { |t| [t.year, t.hour, t.isdst == t.dst?] } }
  gives(["Fri Mar  1 00:00:00 2024", "Fri Mar  1 00:00:00 2024", "2024-03-01T00:00:00.00Z", "2024-03-01 00:00:00 UTC", [0, 0, 0, 1, 3, 2024, 5, 61, false, "UTC"]]) { Time.gm(2024, 3, 1).then { |t| [t.asctime, t.ctime, t.xmlschema(2), t.inspect, t.to_a] } }
end

spec "a Time moves between zones" do
  gives([7200, 7200, 7200, false, true, 22]) { Time.new(2024, 1, 1, 0, 0, 0, "+02:00").then { |t| [t.utc_offset, t.gmt_offset, t.gmtoff, t.utc?, t.getgm.gmt?, t.getgm.hour] } }
  gives([23, 3, 0]) { [Time.gm(2024).getlocal("-01:00").hour, Time.gm(2024).localtime("+03:00").hour, Time.at(0, in: "+01:00").gmtime.hour] }
  gives(true) { Time.new.year > 2000 }
end
