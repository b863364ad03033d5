require_relative "../helper"
require "prime"

spec "the sieve, the test and trial division agree" do
  primes = (2..400).select { |number| (2...number).none? { number % it == 0 } }
  assert_equal [primes, primes], [Prime.each(400).to_a, (-2..400).select(&:prime?)]
  assert_equal primes.first(9), Prime::TrialDivisionGenerator.new.first(9)
end

spec "numbers that fool a few bases are not prime" do
  assert_equal [false, false, true], [25_326_001, 3_215_031_751, (2**61) - 1].map(&:prime?)
end

spec "a number comes apart into powers, and goes together again" do
  assert_equal [[-1, 1], [2, 3], [3, 2], [101, 1]], -7272.prime_division
  assert_equal(-7272, Integer.from_prime_division(-7272.prime_division))
end
