# Reads an export of orders: from a String, from a file with headers, and with converters.
require "csv"
require "tempfile"

CITIES = ["Oslo", '"Lima, Peru"', "Zürich"].freeze
lines = Array.new(20_000) { |id| "#{id},Name #{id},#{CITIES[id % 3]},#{id * 0.25},#{'"said ""hi"""' if id % 4 == 0}\n" }
text = "id,name,city,amount,note\n#{lines.join}"

checksum = CSV.parse(text).sum { |row| row[2].size }
Tempfile.create do |file|
  File.write(file.path, text)
  CSV.foreach(file.path, headers: true, encoding: "UTF-8") { |row| checksum += row["name"].size + row.to_h.size }
end
checksum += CSV.parse(text, headers: true, converters: :numeric).sum { |row| row["amount"] }
puts checksum
