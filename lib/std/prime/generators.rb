class Prime
  # Yields rising numbers that include all the primes. A subclass defines `succ` and `rewind`.
  class PseudoPrimeGenerator
    include Enumerable

    attr_accessor :upper_bound

    def initialize(upper_bound = nil)
      @upper_bound = upper_bound
    end

    %i[succ next rewind].each { |name| define_method(name) { raise NotImplementedError, "need to define `#{name}'" } }

    def each
      return dup unless block_given?

      result = nil
      while (number = succ) && (@upper_bound.nil? || number <= @upper_bound)
        result = yield number
      end
      result
    end

    def with_index(offset = 0)
      return enum_for(:with_index, offset) { Float::INFINITY } unless block_given?

      each_with_index { |number, index| yield number, index + offset }
    end

    def with_object(object)
      return enum_for(:with_object, object) { Float::INFINITY } unless block_given?

      each { |number| yield number, object }
    end

    def size = Float::INFINITY
  end

  # Exactly the primes.
  class EratosthenesGenerator < PseudoPrimeGenerator
    def initialize
      super
      @sieve = EratosthenesSieve.instance
      @index = -1
    end

    def succ = @sieve.get_nth_prime(@index += 1)
    def rewind = @index = -1
    alias next succ
  end

  # Exactly the primes, each tested by itself, so that it keeps no table.
  class TrialDivisionGenerator < PseudoPrimeGenerator
    def initialize
      super
      @number = 1
    end

    def succ = @number = (@number + 1..).find(&:prime?)
    def rewind = @number = 1
    alias next succ
  end

  # 2, 3, and every number that neither of them divides.
  class Generator23 < PseudoPrimeGenerator
    def initialize
      super
      @number = 1
    end

    def succ
      return @number += 1 if @number < 3

      @number += @number % 6 == 1 ? 4 : 2
    end

    def rewind = @number = 1
    alias next succ
  end
end
