class Prime
  # The primes found so far. It sieves the next stretch of numbers whenever more are wanted.
  class EratosthenesSieve
    include Singleton

    LONGEST_STRETCH = 1 << 20

    def initialize
      @primes = [2, 3, 5, 7]
      @lock = Thread::Mutex.new
    end

    def get_nth_prime(index)
      @lock.synchronize { sieve_stretch while index >= @primes.size } if index >= @primes.size
      @primes[index]
    end

    # Slot `i` stands for the odd number `first + 2 * i`.
    helper def sieve_stretch
      first = @primes.last + 2
      slots = Array.new([first, LONGEST_STRETCH].min) { |slot| first + (2 * slot) }
      last = slots.last
      @primes.each do |prime|
        next if prime == 2
        break if prime * prime > last

        distance = -first % prime
        slot = (distance.even? ? distance : distance + prime) / 2
        while slot < slots.size
          slots[slot] = nil
          slot += prime
        end
      end
      @primes.concat(slots.compact)
    end
  end

  # Tests one number.
  module Primality
    BASES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41].freeze

    # Below this, no composite number passes the Miller-Rabin test for all the BASES. Below the other, three do.
    PROVEN_LIMIT = 3_317_044_064_679_887_385_961_981
    SMALL_LIMIT = 25_326_001

    def self.prime?(number)
      return false if number < 2

      divisor = BASES.find { |base| number % base == 0 }
      return number == divisor if divisor
      return false unless (number < SMALL_LIMIT ? BASES.first(3) : BASES).all? { |base| passes?(number, base) }

      number < PROVEN_LIMIT || Prime.prime_division(number) == [[number, 1]]
    end

    def self.passes?(number, base)
      twos = ((number - 1) & (1 - number)).bit_length - 1
      value = base.pow((number - 1) >> twos, number)
      return true if value == 1

      twos.times do
        return true if value == number - 1

        value = value * value % number
      end
      false
    end
  end
end
