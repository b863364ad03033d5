# What any number can do, given `coerce`, its operators and `to_f`.
class Numeric
  def coerce(other)
    return [other, self] if Primitive.class_of(other).equal?(Primitive.class_of(self))

    [Float(other), Float(self)]
  end

  def +@ = self

  def -@
    zero, number = Primitive::Numeric.coerce(0, self)
    zero - number
  end

  def <=>(other) = (0 if Primitive.equal(self, other))
  def eql?(other) = Primitive.class_of(other).equal?(Primitive.class_of(self)) && Primitive.equal(self, other)

  def zero? = protocol(self) == 0 ? true : false
  def nonzero? = (self unless protocol(self).zero?)
  def positive? = Primitive::Numeric.compare_with_zero(self, :>)
  def negative? = Primitive::Numeric.compare_with_zero(self, :<)
  def integer? = false
  def real? = true
  def finite? = true
  def infinite? = nil

  def abs = Primitive::Numeric.compare_with_zero(self, :<) ? -protocol(self) : self
  alias magnitude abs

  def div(other)
    raise ZeroDivisionError, "divided by 0" if 0 == other

    (protocol(self) / other).floor
  end

  def fdiv(other) = Float(self) / other
  def quo(other) = Float === other ? protocol(self).fdiv(other) : Primitive.convert(self, Rational, :to_r) / other
  def divmod(other) = [protocol(self).div(other), protocol(self) % other]

  def %(other) = protocol(self) - other * protocol(self).div(other)
  alias modulo %

  def remainder(other)
    number, other = Numeric === other ? [self, other] : Primitive::Numeric.coerce(self, other)
    rest = number % other
    return rest if Primitive.equal(rest, 0)
    return rest unless (number < 0 && other > 0) || (number > 0 && other < 0)

    Float === other && other.infinite? ? number : rest - other
  end

  def floor(*digits) = Float(self).floor(*digits)
  def ceil(*digits) = Float(self).ceil(*digits)
  def round(*digits, **options) = Float(self).round(*digits, **options)
  def truncate(*digits) = Float(self).truncate(*digits)
  def to_int = protocol(self).to_i

  def numerator = protocol(self).to_r.numerator
  def denominator = protocol(self).to_r.denominator

  def to_c = Primitive::Complex.complex(self, 0)
  def i = Primitive::Complex.complex(0, self)
  def real = self
  def abs2 = protocol(self) * self
  def polar = [protocol(self).abs, protocol(self).arg]

  def imaginary = 0
  alias imag imaginary

  def conjugate = self
  alias conj conjugate

  def rectangular = [self, 0]
  alias rect rectangular

  def arg = protocol(self) < 0 ? Math::PI : 0
  alias angle arg
  alias phase arg

  def dup = self

  def clone(freeze: true)
    raise ArgumentError, "can't unfreeze #{self.class}" if freeze == false
    raise ArgumentError, "unexpected value for freeze: #{freeze.class}" unless freeze.nil? || freeze == true

    self
  end

  def singleton_method_added(name) # rubocop:disable Lint/MissingSuper
    singleton_class.remove_method(name)
    raise TypeError, "can't define singleton method \"#{name}\" for #{self.class}"
  end
end

module Primitive::Numeric
  def self.compare_with_zero(number, operator)
    raise ArgumentError, "comparison of #{Primitive.class_of(number)} with 0 failed" unless Primitive.responds_to?(number, operator)

    number.__send__(operator, 0) ? true : false
  end

  def self.step_enumerator(first, limit, step, arguments)
    return Primitive::Range.arithmetic_sequence(first, :step, arguments, first, limit, step, false) if Numeric === step && (limit.nil? || Numeric === limit)

    Primitive::Enumerator.enumerator(first, :step, [limit, step], :"Numeric.step_size")
  end

  # The sizes of Enumerators that count.
  def self.times_size(count) = count < 0 ? 0 : count
  def self.step_size(first, limit, step) = count_size(first, limit, step)
  def self.upto_size(first, limit) = count_size(first, limit, 1)
  def self.downto_size(first, limit) = count_size(first, limit, -1)

  def self.count_size(first, limit, step)
    return 0 if step > 0 ? first > limit : first < limit

    Primitive::Range.step_count(first, limit, step, false)
  end
end
