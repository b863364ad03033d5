# frozen_string_literal: true

# Random text, for anything that has `bytes`.
module Random::Formatter
  ALPHANUMERIC = [65..90, 97..122, 48..57].flat_map { |codes| codes.map { |code| code.chr.freeze } }.freeze

  # Writes 16 bytes as a UUID of some version.
  module UuidLayout
    def self.text(octets, version)
      octets.setbyte(6, version << 4 | octets.getbyte(6) & 0x0f)
      octets.setbyte(8, 0x80 | octets.getbyte(8) & 0x3f)
      octets.unpack("H8H4H4H4H12").join("-")
    end
  end
  private_constant :UuidLayout

  def random_bytes(count = nil) = gen_random(count.nil? ? 16 : Primitive.to_int(count))
  def hex(count = nil) = random_bytes(count).unpack1("H*")
  def base64(count = nil) = [random_bytes(count)].pack("m0")
  def urlsafe_base64(count = nil, padding = false) = base64(count).tr("+/", "-_").delete(padding ? "" : "=")

  def alphanumeric(count = nil, chars: ALPHANUMERIC) = choose(chars, count.nil? ? 16 : count)

  def uuid = UuidLayout.text(random_bytes(16), 4)
  alias uuid_v4 uuid

  # Starts with the time in milliseconds, and perhaps some bits more of it, so that later ones sort after earlier ones.
  def uuid_v7(extra_timestamp_bits: 0)
    bits = Integer(extra_timestamp_bits)
    raise ArgumentError, "extra_timestamp_bits must be in 0..12" unless bits.between?(0, 12)

    milliseconds, nanoseconds = Process.clock_gettime(Process::CLOCK_REALTIME, :nanosecond).divmod(1_000_000)
    extra = (nanoseconds << bits) / 1_000_000 << (12 - bits) | random_bytes(2).unpack1("n") >> (4 + bits)
    UuidLayout.text([milliseconds << 16 | extra].pack("Q>") + random_bytes(8), 7)
  end

  private

  def gen_random(count) = bytes(count)

  # One random number yields several characters, as its digits in base `choices.size`.
  def choose(choices, count)
    base = choices.size
    digits = base > 1 ? (2..32).count { |power| base**power <= 2**32 } + 1 : 1
    picks = []
    while picks.size < count
      number = random_number(base**digits)
      digits.times do
        picks << choices[number % base]
        number /= base
      end
    end
    picks.first([count, 0].max).join
  end
end
