# Writes an export of orders: to a String, to a file from Hashes, and a line at a time.
require "csv"
require "tempfile"

HEADERS = %w[id name city amount note].freeze
rows = Array.new(30_000) { |id| [id, "Name #{id}", ["Oslo", "Lima, Peru", "Zürich"][id % 3], id * 0.25, ('said "hi"' if id % 4 == 0)] }

checksum = Array.new(5) { CSV.generate { |csv| rows.each { |row| csv << row } }.bytesize }.sum
Tempfile.create do |file|
  CSV.open(file.path, "w:UTF-8", headers: HEADERS, write_headers: true) { |csv| rows.each { |row| csv << HEADERS.zip(row).to_h } }
  checksum += File.size(file.path)
end
checksum += rows.first(10_000).sum { |row| row.to_csv.bytesize }
puts checksum
