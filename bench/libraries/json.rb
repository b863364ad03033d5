# Writes and reads many small documents, as an API does, with the options and the `to_json` methods that such code has.
require "json"

Money = Struct.new(:cents, :currency) do
  def to_json(*arguments) = to_h.to_json(*arguments)
end

coder = JSON::Coder.new(symbolize_names: true) { |money| money.to_h }
checksum = 0
80_000.times do |id|
  order = { id:, customer: "Zoë #{id}", state: :paid, total: Money.new(id * 3, "EUR"), weights: [id / 8.0, 1.5], note: nil }
  text = JSON.generate(order)
  checksum += JSON.parse(text)["total"]["cents"] + JSON.parse(text, symbolize_names: true).size
  checksum += JSON.pretty_generate(order).bytesize + JSON.dump(order).bytesize + coder.load(coder.dump(order))[:id]
end
puts checksum
