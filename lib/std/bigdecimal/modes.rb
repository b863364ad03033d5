# native: true

# The settings, of which each fiber has its own.
class BigDecimal
  EXCEPTION_INFINITY = 1
  EXCEPTION_OVERFLOW = 1
  EXCEPTION_NaN = 2
  EXCEPTION_UNDERFLOW = 4
  EXCEPTION_ZERODIVIDE = 16
  EXCEPTION_ALL = 255

  ROUND_MODE = 256
  ROUND_UP = 1
  ROUND_DOWN = 2
  ROUND_HALF_UP = 3
  ROUND_HALF_DOWN = 4
  ROUND_CEILING = 5
  ROUND_FLOOR = 6
  ROUND_HALF_EVEN = 7

  class << self
    def mode(which, setting = nil)
      raise TypeError, "wrong argument type #{Primitive.class_of(which)} (expected Integer)" unless Integer === which
      return exception_mode(which, setting) if which.anybits?(EXCEPTION_ALL)
      raise TypeError, "first argument for BigDecimal.mode invalid" unless which == ROUND_MODE

      change_mode(1, setting) unless setting.nil?
      Primitive::BigDecimal.modes[1]
    end

    # Answers the limit as it was.
    def limit(digits = nil)
      old = Primitive::BigDecimal.modes[2]
      return old if digits.nil?

      digits = Primitive.to_long(digits)
      digits < 0 ? raise(ArgumentError, "argument must be positive") : change_mode(2, digits)
      old
    end

    def save_exception_mode(&block) = keeping_mode(0, &block)

    def save_rounding_mode(&block) = keeping_mode(1, &block)

    def save_limit(&block) = keeping_mode(2, &block)

    helper def exception_mode(which, setting)
      exceptions = Primitive::BigDecimal.modes[0]
      bits = which & (EXCEPTION_INFINITY | EXCEPTION_NaN | EXCEPTION_UNDERFLOW | EXCEPTION_ZERODIVIDE)
      case setting
      when nil then exceptions
      when true then change_mode(0, exceptions | bits)
      when false then change_mode(0, exceptions & ~bits)
      else raise ArgumentError, "second argument must be true or false"
      end
    end

    # `index` is into the exceptions, the rounding mode and the limit.
    helper def change_mode(index, setting)
      modes = Primitive::BigDecimal.modes
      modes[index] = setting
      Primitive::BigDecimal.set_modes(*modes)
      setting
    end

    helper def keeping_mode(index)
      saved = Primitive::BigDecimal.modes[index]
      begin
        yield
      ensure
        change_mode(index, saved)
      end
    end
  end
end
