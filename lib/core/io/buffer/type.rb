# autoload: true
# A kind of number that an IO::Buffer can hold. A name in capitals is big-endian.
class Primitive::BufferType
  # How many bytes it takes.
  attr_reader :size

  def self.named(name)
    raise TypeError, "wrong argument type #{Primitive::Buffer.kind_of(name)} (expected Symbol)" unless Symbol === name

    ALL[name] or raise ArgumentError, "Invalid type name!"
  end

  def initialize(kind, size, directive)
    @kind = kind
    @size = size
    @directive = directive
  end

  def decode(bytes) = bytes.unpack1(@directive)
  def encode(value) = [@kind == :float ? Primitive.to_float(value) : integer(value)].pack(@directive)

  # What fits C's `int` or `long long` is accepted, and then cut to the size.
  def integer(value)
    number = Primitive.to_int(value)
    bits = @size == 8 ? 64 : 32
    return number if number.bit_length < bits || (@kind == :unsigned && number.positive? && number.bit_length == bits)

    prefix = "unsigned " if @kind == :unsigned
    raise RangeError, "bignum too big to convert into '#{prefix}long long'" if bits == 64

    raise RangeError, "integer #{number} too #{number.negative? ? "small" : "big"} to convert to '#{prefix}int'"
  end

  # An integer of 128 bits, which `pack` takes as two words.
  class Wide < self
    def decode(bytes)
      high, low = in_order(bytes.unpack(@directive))
      number = high << 64 | low
      @kind == :signed && number[127] == 1 ? number - (1 << 128) : number
    end

    def encode(value)
      raise TypeError, "not an integer" unless Integer === value
      raise RangeError, "negative integer cannot be converted to unsigned 128-bit integer" if @kind == :unsigned && value.negative?
      raise RangeError, "bignum too big to convert into '#{@kind} 128-bit integer'" if value.bit_length > (@kind == :signed ? 127 : 128)

      in_order([value >> 64, value]).pack(@directive)
    end

    def in_order(words) = @directive == "Q>2" ? words : words.reverse
  end

  ALL = {
    U8: new(:unsigned, 1, "C"), S8: new(:signed, 1, "c"),
    u16: new(:unsigned, 2, "S<"), U16: new(:unsigned, 2, "S>"), s16: new(:signed, 2, "s<"), S16: new(:signed, 2, "s>"),
    u32: new(:unsigned, 4, "L<"), U32: new(:unsigned, 4, "L>"), s32: new(:signed, 4, "l<"), S32: new(:signed, 4, "l>"),
    u64: new(:unsigned, 8, "Q<"), U64: new(:unsigned, 8, "Q>"), s64: new(:signed, 8, "q<"), S64: new(:signed, 8, "q>"),
    u128: Wide.new(:unsigned, 16, "Q<2"), U128: Wide.new(:unsigned, 16, "Q>2"),
    s128: Wide.new(:signed, 16, "Q<2"), S128: Wide.new(:signed, 16, "Q>2"),
    f32: new(:float, 4, "e"), F32: new(:float, 4, "g"), f64: new(:float, 8, "E"), F64: new(:float, 8, "G")
  }.freeze
end
