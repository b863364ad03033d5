require "singleton"
require "prime/sieve"
require "prime/generators"

# The prime numbers, in order. The class answers for its one instance.
class Prime
  VERSION = "0.1.4".freeze

  include Enumerable
  include Singleton

  class << self
    include Enumerable

    def method_added(name)
      super
      define_singleton_method(name) { |*arguments, &block| instance.__send__(name, *arguments, &block) }
    end
  end

  def each(upper_bound = nil, generator = EratosthenesGenerator.new, &block)
    generator.upper_bound = upper_bound
    generator.each(&block)
  end

  def include?(object)
    case object
    when Integer then prime?(object)
    when Module then Module.instance_method(:include?).bind_call(Prime, object)
    else false
    end
  end

  def prime?(number, generator = nil)
    raise ArgumentError, "Expected a prime generator, got #{generator}" if generator && !generator.respond_to?(:each)
    raise ArgumentError, "Expected an integer, got #{number}" unless number.respond_to?(:integer?) && number.integer?

    generator ? number > 1 && prime_division(number, generator) == [[number, 1]] : number.prime?
  end

  def int_from_prime_division(factors) = factors.inject(1) { |product, (prime, power)| product * (prime**power) }

  # Pairs of a prime and its power. A negative number starts with -1.
  def prime_division(number, generator = Generator23.new)
    raise ZeroDivisionError if number == 0

    factors = number < 0 ? [[-1, 1]] : []
    rest = number.abs
    generator.each do |divisor|
      break if divisor * divisor > rest

      power = 0
      while rest % divisor == 0
        rest /= divisor
        power += 1
      end
      factors << [divisor, power] if power > 0
    end
    rest > 1 ? factors << [rest, 1] : factors
  end
end

class Integer
  def self.from_prime_division(factors) = Prime.int_from_prime_division(factors)
  def self.each_prime(upper_bound, &block) = Prime.each(upper_bound, &block)

  def prime_division(generator = Prime::Generator23.new) = Prime.prime_division(self, generator)
  def prime? = Prime::Primality.prime?(self)
end
