# Loads and dumps YAML: fixtures, a small settings file many times, and objects with tags. Name jobs to run only those.
require "yaml"
require "date"

Order = Struct.new(:number, :placed_at, :lines)

SETTINGS = <<~YAML.freeze
  defaults: &defaults
    adapter: postgresql # the only one that is supported
    pool: 5
    timeout: 2.5
    hosts: [one.test, two.test]
  production:
    <<: *defaults
    database: shop
    verbose: no
    banner: |
      Welcome to the shop.
      Mind the step.
YAML

RECORDS = Array.new(400) do |n|
  { "id" => n, "name" => "Customer #{n}", "zip" => format("%05d", n * 37), "balance" => n * 1.25, "active" => n.even?,
    "tags" => %w[retail priority café].first(n % 4), "note" => n % 5 == 0 ? "Call first.\nAsk for #{n}.\n" : nil,
    "address" => { "street" => "#{n} Long Road", "city" => "Springfield: East" } }
end
ORDERS = Array.new(200) { |n| Order.new(n, Time.utc(2024, 1, 1) + (n * 3600), [{ sku: "A#{n}", due: Date.new(2024, 2, 1) + n }]) }
RECORDS_TEXT = YAML.dump(RECORDS)
ORDERS_TEXT = YAML.dump(ORDERS)

JOBS = {
  "load" => -> { Array.new(8) { YAML.safe_load(RECORDS_TEXT).sum { |record| record["id"] } }.sum },
  "dump" => -> { Array.new(8) { YAML.dump(RECORDS).sum }.sum },
  "settings" => -> { Array.new(1_000) { YAML.load(SETTINGS, aliases: true)["production"]["pool"] }.sum },
  "load_objects" => -> { Array.new(8) { YAML.unsafe_load(ORDERS_TEXT).sum { |order| order.placed_at.day } }.sum },
  "dump_objects" => -> { Array.new(8) { YAML.dump(ORDERS).sum }.sum }
}.freeze

puts (ARGV.empty? ? JOBS.values : JOBS.fetch_values(*ARGV)).sum(&:call)
