# Writes a table as CSV, and reads it back with headers and converters.
require "csv"

text = CSV.generate do |csv|
  csv << %w[id name city amount note]
  15_000.times { |i| csv << [i, "Name #{i}", ["Oslo", "Lima, Peru", "Pune"][i % 3], i * 0.25, i % 4 == 0 ? 'said "hi"' : nil] }
end
table = CSV.parse(text, headers: true, converters: :numeric)
puts table.size, table.sum { |row| row["amount"] }, table.map { |row| row["city"] }.tally.sort.flatten.join(" ")
