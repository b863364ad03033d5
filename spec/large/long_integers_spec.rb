require_relative "../helper"

PRIME = 2**61 - 1
LENGTHS = [15_000, 70_000, 300_000].freeze

def number_of(bits) = Random.new(bits).rand(1 << bits)

spec "a long product has the remainder that its factors imply" do
  LENGTHS.product(LENGTHS).each do |one_bits, other_bits|
    one, other = number_of(one_bits), -number_of(other_bits + 1)
    assert_equal (one % PRIME) * (other % PRIME) % PRIME, one * other % PRIME
  end
end

spec "the square of a run of ones is exact" do
  LENGTHS.each { |bits| assert ((1 << bits) - 1)**2 == (1 << 2 * bits) - (2 << bits) + 1 }
end

spec "a long division undoes a product" do
  one, other = number_of(200_000), number_of(150_000)
  assert (one * other + 5).divmod(other) == [one, 5]
  assert (one * other - 1).divmod(-other) == [-one, -1]
end

spec "a long power agrees with a modular one" do
  assert_equal (-6).pow(100_001, PRIME), (-6)**100_001 % PRIME
  assert_equal 3**1000 % (2**200 + 1), 3.pow(1000, 2**200 + 1)
end

spec "long numerals keep their zeros" do
  assert (10**50_000 + 7).to_s == "1#{"0" * 49_999}7"
  assert (1 - 10**50_000).to_s == "-#{"9" * 50_000}"
  assert "#{"0" * 30_000}1#{"0" * 30_000}".to_i == 10**30_000
  assert_equal({ 0 => 4999, 1 => 1, 7 => 1 }, (10**5000 + 7).digits.tally)
end

spec "a long number survives any radix" do
  number = number_of(100_000)
  [3, 10, 16, 36].each { |radix| assert number.to_s(radix).to_i(radix) == number }
  [2, 1000, 2**61].each do |radix|
    remainder = number.digits(radix).reverse.inject { |sum, digit| (sum * radix + digit) % PRIME }
    assert_equal number % PRIME, remainder
  end
end
