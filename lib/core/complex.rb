class Complex
  def self.polar(radius, angle = 0)
    radius = Primitive::Complex.to_real(radius)
    angle = Primitive::Complex.to_real(angle)
    return Primitive::Complex.complex(radius, 0) if Primitive::Rational.exact_zero?(radius) || Primitive::Rational.exact_zero?(angle)
    return Primitive::Complex.complex(-radius, 0) if angle == Math::PI
    return Primitive::Complex.complex(0, radius) if angle == Math::PI / 2

    Primitive::Complex.complex(radius * Math.cos(angle), radius * Math.sin(angle))
  end

  def real? = false
  def finite? = real.finite? && imag.finite?
  def infinite? = (1 if real.infinite? || imag.infinite?)

  def rectangular = [real, imag]
  alias rect rectangular

  def arg = Math.atan2(imag.to_f, real.to_f)
  alias angle arg
  alias phase arg

  def polar = [abs, arg]

  def conjugate = Primitive::Complex.complex(real, -imag)
  alias conj conjugate

  def -@ = Primitive::Complex.complex(-real, -imag)

  def /(other) = Primitive::Complex.divide_complex(self, other, :quo)
  alias quo /

  def fdiv(other) = Primitive::Complex.divide_complex(self, other, :fdiv)

  def **(exponent)
    return Primitive::Complex.complex(1, 0) if Numeric === exponent && Primitive::Rational.exact_zero?(exponent)

    exponent = exponent.numerator if Rational === exponent && exponent.denominator == 1
    exponent = exponent.real if Complex === exponent && Primitive::Rational.exact_zero?(exponent.imag)
    return self if exponent.equal?(1)
    return Primitive::Complex.complex(0, 0) if Numeric === exponent && self == 0

    Primitive::Complex.complex_power(self, exponent)
  end
  alias pow **

  def ==(other)
    return real == other.real && imag == other.imag ? true : false if Complex === other
    return real == other && imag == 0 ? true : false if Primitive::Complex.real?(other)

    other == self ? true : false
  end

  def eql?(other) = Complex === other && real.class == other.real.class && imag.class == other.imag.class && self == other
  def hash = [Complex, real, imag].hash

  def <=>(other)
    return unless Numeric === other && imag == 0
    return real <=> other if other.real?

    real <=> other.real if other.imaginary == 0
  end

  def coerce(other)
    return [Primitive::Complex.complex(other, 0), self] if Primitive::Complex.real?(other)
    return [other, self] if Complex === other

    raise TypeError, "#{other.class} can't be coerced into Complex"
  end

  def denominator = real.denominator.lcm(imag.denominator)

  def numerator
    Primitive::Complex.complex(*rectangular.map { |part| part.numerator * (denominator / part.denominator) })
  end

  def to_c = self
  def to_i = Primitive::Complex.only_real(self, Integer).to_i
  def to_f = Primitive::Complex.only_real(self, Float).to_f
  def to_r = (Float === imag && imag == 0 ? real : Primitive::Complex.only_real(self, Rational)).to_r
  def rationalize(*tolerance) = Primitive::Complex.only_real(self, Rational).rationalize(*tolerance)

  def to_s = Primitive::Complex.complex_text(self, :to_s)
  def inspect = "(#{Primitive::Complex.complex_text(self, :inspect)})"

  private def marshal_dump = [real, imag]
end

module Primitive::Complex
  def self.real?(value) = Numeric === value && value.real?

  def self.to_real(value)
    return value.real if Complex === value && value.imag == 0

    real?(value) ? value : raise(TypeError, "not a real")
  end

  def self.only_real(number, target)
    Primitive::Rational.exact_zero?(number.imag) ? number.real : raise(RangeError, "can't convert #{number} into #{target}")
  end

  def self.complex_text(number, conversion)
    imaginary = number.imag
    negative = Float === imaginary ? imaginary < 0 || 1 / imaginary < 0 : imaginary < 0
    real_text = number.real.__send__(conversion)
    imaginary_text = imaginary.abs.__send__(conversion)
    "#{real_text}#{negative ? "-" : "+"}#{imaginary_text}#{"*" unless imaginary_text.end_with?(*"0".."9")}i"
  end

  # Smith's method: dividing through by the divisor's larger part first keeps the products from overflowing.
  def self.divide_complex(number, divisor, operator)
    if Complex === divisor
      is_flat = divisor.real.abs > divisor.imag.abs
      larger, smaller = is_flat ? divisor.rectangular : divisor.rectangular.reverse
      real, imaginary = number.rectangular
      ratio = smaller.__send__(operator, larger)
      divisor = larger * (1 + ratio * ratio)
      parts = is_flat ? [real + imaginary * ratio, imaginary - real * ratio] : [real * ratio + imaginary, imaginary * ratio - real]
    elsif real?(divisor)
      parts = number.rectangular
    else
      number, divisor = Primitive::Numeric.coerce(number, divisor)
      return number.__send__(operator, divisor)
    end
    parts.map! { |part| part.__send__(operator, divisor) }
    complex(*parts.map { |part| Rational === part && part.denominator == 1 ? part.numerator : part })
  end

  def self.complex_power(base, exponent)
    if Complex === exponent
      radius, angle = base.polar
      logarithm = Math.log(radius)
      Complex.polar(Math.exp(exponent.real * logarithm - exponent.imag * angle), angle * exponent.real + exponent.imag * logarithm)
    elsif Integer === exponent && exponent.bit_length < 63
      exponent > 0 ? repeated_product(base, exponent) : repeated_product(1r / base, -exponent)
    elsif real?(exponent)
      Complex.polar(base.abs**exponent, base.arg * exponent)
    else
      Primitive::Numeric.coerce(base, exponent).inject(:**)
    end
  end

  def self.repeated_product(base, count)
    return base if count == 1

    half = repeated_product(base * base, count / 2)
    count.odd? ? half * base : half
  end

  # Kernel#Complex, for anything but the built-in real numbers.
  def self.complex_from(value)
    value = complex_operand(value)
    return Primitive.convert(value, Complex, :to_c) unless Numeric === value

    value.real? ? complex(value, 0) : value
  end

  def self.complex_from_pair(real, imaginary)
    real, imaginary = [real, imaginary].map do |value|
      value = complex_operand(value)
      Complex === value && Primitive::Rational.exact_zero?(value.imag) ? value.real : value
    end
    raise TypeError, "not a real" unless Numeric === real && Numeric === imaginary
    return real if Complex === real && Primitive::Rational.exact_zero?(imaginary)

    [real.real?, imaginary.real?].all? ? complex(real, imaginary) : real + imaginary * Complex::I
  end

  def self.complex_operand(value)
    raise TypeError, "can't convert nil into Complex" if nil.equal?(value)

    String === value ? Primitive::Numeric.read_complex(value) : value
  end
end
