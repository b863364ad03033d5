# Makes, moves, compares, writes and reads dates, as a billing job does.
require "date"

CLOSING = Date.new(2015, 6, 30)
checksum = 0
80_000.times do |number|
  date = Date.new(1990 + number % 50, number % 12 + 1, number % 28 + 1)
  due = (date >> 1) + 14
  time = DateTime.new(date.year, date.month, date.day, number % 24, number % 60, 0, "+02:00")
  checksum += (due - date).to_i + due.wday + (due > CLOSING ? 1 : 0) + due.strftime("%a %-d %b %Y").size
  checksum += Date.iso8601(due.to_s).yday + DateTime.iso8601(time.to_s).hour + Date.strptime(date.to_s, "%Y-%m-%d").day
end
puts checksum
