# Decimal arithmetic: invoices, loan schedules, conversions, and functions to many digits. Name jobs to run only those.
require "bigdecimal"
require "bigdecimal/util"
require "bigdecimal/math"

PRICES = Array.new(1_000) { |n| format("%d.%02d", (n * 37) % 900, (n * 11) % 100) }.freeze
TAX = BigDecimal("0.0825")

def invoices
  amounts = PRICES.map { |price| BigDecimal(price) }
  Array.new(150) do |round|
    amounts.sum(BigDecimal(0)) do |amount|
      net = amount * (round + 1)
      net + (net > 500 ? (net * TAX).round(2, :half_even) : 0)
    end
  end.sum
end

def loans
  Array.new(150) do |n|
    rate = BigDecimal(300 + n) / 120_000
    balance = BigDecimal(250_000)
    payment = (balance * rate / (1 - (rate + 1).power(-360, 30))).round(2)
    360.times { balance += (balance * rate * 31 / 30).round(2) - payment }
    balance
  end.sum
end

def conversions = Array.new(60) { PRICES.sum { |price| (price.to_d + 0.5.to_d).to_s("F").size + price.to_d.to_f.to_i } }.sum

def functions
  (1..40).sum do |n|
    x = BigDecimal(n).div(7, 200)
    %i[sqrt exp log sin atan].sum { |name| BigMath.public_send(name, x, 200) }
  end + BigMath.PI(5_000)
end

puts (ARGV.empty? ? %w[invoices loans conversions functions] : ARGV).sum { |job| send(job) }.round(60).to_d.to_s("F")
