# native: true

# The methods of StringScanner that are made of its native ones.
class StringScanner
  Version = "3.1.6".freeze

  def self.must_C_version = self

  def concat(text)
    string << Primitive.to_str(text)
    self
  end
  alias << concat

  def scan_full(pattern, advance, give_text)
    length = advance ? skip(pattern) : match?(pattern)
    length && give_text ? string.byteslice(advance ? pos - length : pos, length) : length
  end

  def search_full(pattern, advance, give_text)
    length = advance ? skip_until(pattern) : exist?(pattern)
    length && give_text ? string.byteslice(advance ? pos - length : pos, length) : length
  end

  def scan_integer(base: 10)
    raise ArgumentError, "Unsupported integer base: #{base.inspect}, expected 10 or 16" unless base == 10 || base == 16
    raise Encoding::CompatibilityError, "ASCII incompatible encoding: #{string.encoding}" unless string.encoding.ascii_compatible?

    scan(base == 10 ? /[+-]?\d+/ : /[+-]?(?:0x)?\h+/)&.to_i(base)
  end

  def rest? = !eos?

  def values_at(*groups) = (groups.map { |group| self[group] } if matched?)

  def inspect
    return "#<#{self.class} (uninitialized)>" unless string
    return "#<#{self.class} fin>" if eos?

    before = pos > 5 ? "...#{string.byteslice(pos - 5, 5).b}" : string.byteslice(0, pos).b
    after = rest_size > 5 ? "#{peek(5).b}..." : rest.b
    "#<#{self.class} #{pos}/#{string.bytesize} #{"#{before.dump} " unless pos.zero?}@ #{after.dump}>"
  end
end

ScanError = StringScanner::Error unless defined?(ScanError)
