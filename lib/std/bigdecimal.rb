# native: true

require "bigdecimal/modes"
require "bigdecimal/powers"

module Kernel
  def BigDecimal(value, digits = Primitive::ABSENT, exception: true)
    number = Primitive::BigDecimal.parse(value, true) if String === value && Primitive::ABSENT.equal?(digits)
    number || Primitive::BigDecimal.convert(value, digits, exception)
  end
  module_function :BigDecimal
end

module Primitive::BigDecimal
  def self.convert(value, digits, exception)
    raise ArgumentError, "expected true or false as exception: #{exception.inspect}" unless exception == true || exception == false

    digits = Primitive::ABSENT.equal?(digits) ? nil : Primitive.to_long(Primitive.to_int(digits))
    raise ArgumentError, "negative precision" if digits&.negative?

    from_object(value, digits)
  rescue ArgumentError, TypeError
    raise if exception != false
  end

  def self.from_object(value, digits)
    case value
    when Integer then from_number(value, 0)
    when BigDecimal then digits ? value._decimal_shift(0) : value
    when Float then from_float(value, digits || 0)
    when Rational then digits ? from_number(value, digits) : raise(ArgumentError, "can't omit precision for a Rational.")
    when Complex
      raise ArgumentError, "Unable to make a BigDecimal from non-zero imaginary number" unless value.imaginary.zero?

      from_object(value.real, digits)
    when nil, true, false then raise TypeError, "can't convert #{value.inspect} into BigDecimal"
    else
      text = String.try_convert(value) or raise TypeError, "can't convert #{Primitive.class_of(value)} into BigDecimal"
      parse(readable(text), true) or raise ArgumentError, %(invalid value for BigDecimal(): "#{text}")
    end
  end

  def self.from_float(float, digits)
    return SPECIAL_FLOATS[from_number(float, 0).sign] if float.zero? || !float.finite?
    raise ArgumentError, "precision too large." if digits > BigDecimal.double_fig

    from_number(float, digits)
  end

  def self.readable(text)
    text = text.encode(Encoding::UTF_8) unless text.encoding.ascii_compatible?
    text.include?("\0") ? raise(ArgumentError, "string contains null byte") : text
  end
end

# A decimal number of any length. Its arithmetic, comparisons and rounding are native.
class BigDecimal
  VERSION = "4.0.1".freeze

  # CRuby keeps nine digits in a word. That shows in `_dump`.
  BASE = 1_000_000_000

  SIGN_NaN = 0
  SIGN_POSITIVE_ZERO = 1
  SIGN_NEGATIVE_ZERO = -1
  SIGN_POSITIVE_FINITE = 2
  SIGN_NEGATIVE_FINITE = -2
  SIGN_POSITIVE_INFINITE = 3
  SIGN_NEGATIVE_INFINITE = -3

  NAN = Primitive::BigDecimal.parse("NaN", true)
  INFINITY = Primitive::BigDecimal.parse("Infinity", true)

  zero = Primitive::BigDecimal.parse("0", true)
  Primitive::BigDecimal::SPECIAL_FLOATS = [NAN, INFINITY, -INFINITY, zero, -zero].to_h { |number| [number.sign, number] }.freeze

  class << self
    undef_method :new

    def double_fig = Float::DIG + 1

    def interpret_loosely(text) = Primitive::BigDecimal.parse(Primitive::BigDecimal.readable(Primitive.to_str(text)), false)

    def _load(text)
      number = Primitive.to_str(text).b[/\A\d*:(.*)/m, 1]
      number ? BigDecimal(number) : raise(TypeError, "load failed: invalid character in the marshaled string")
    end
  end

  def +@ = self

  def clone = self
  alias dup clone

  def infinite? = sign.abs == SIGN_POSITIVE_INFINITE ? sign <=> 0 : nil

  def nonzero? = zero? ? nil : self

  def precision_scale = [precision, scale]

  def fix = truncate(0)

  def split = [sign <=> 0, finite? ? Primitive::BigDecimal.digits(self) : abs.inspect, 10, exponent]

  def to_r
    places = scale
    return Rational(to_i, 1) if places == 0

    Rational(_decimal_shift(places).to_i, BigDecimal("1e#{places}").to_i)
  end

  def to_s(format = "")
    return Primitive::BigDecimal.to_text(self, format) if String === format

    group = Primitive.to_long(format)
    group > 0 ? Primitive::BigDecimal.to_text(self, group.to_s) : raise(ArgumentError, "argument must be positive")
  end

  def inspect = Primitive::BigDecimal.to_text(self)

  def _dump(_depth = nil)
    words = (exponent - 1) / 9 - (exponent - n_significant_digits) / 9 + 1
    "#{[words, 1].max * 9}:#{inspect}".b
  end
end
