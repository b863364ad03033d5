class Complex
  def real? = false
  def finite? = real.finite? && imag.finite?
  def infinite? = (1 if real.infinite? || imag.infinite?)

  def rectangular = [real, imag]
  alias rect rectangular

  def polar = [abs, arg]

  def **(exponent)
    return Primitive::Complex.repeated_product(self, exponent) if Integer === exponent && exponent > 1 && exponent < 1 << 62 && self != 0
    return Primitive::Complex.complex(1, 0) if Numeric === exponent && Primitive::Rational.exact_zero?(exponent)

    exponent = exponent.numerator if Rational === exponent && exponent.denominator == 1
    exponent = exponent.real if Complex === exponent && Primitive::Rational.exact_zero?(exponent.imag)
    return self if exponent.equal?(1)
    return Primitive::Complex.complex(real**exponent, imag.abs) if Integer === exponent && self == 0
    return Primitive::Complex.complex(0, 0) if Numeric === exponent && self == 0

    Primitive::Complex.complex_power(self, exponent)
  end
  alias pow **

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
    "#{real_text}#{negative ? "-" : "+"}#{imaginary_text}#{"*" unless imaginary_text.match?(/\d\z/)}i"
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
