# Generates and parses the kind of JSON that a web service exchanges.
require "json"

orders = Array.new(2_000) do |number|
  lines = Array.new(number % 6 + 1) { |line| { "sku" => "item-#{number * 7 + line}", "count" => line + 1, "price" => (number + line) / 8.0 } }
  { "id" => number, "customer" => "Zoë \"#{number}\"", "paid" => number.even?, "coupon" => nil, "lines" => lines, "note" => "Leave it\nat the door. " * 3 }
end

bytes = items = 0
60.times do |round|
  text = round.even? ? JSON.generate(orders) : JSON.pretty_generate(orders)
  bytes += text.bytesize
  items += JSON.parse(text, symbolize_names: true).sum { |order| order[:lines].sum { |line| line[:count] } }
end
puts bytes, items
