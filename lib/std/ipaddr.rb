# frozen_string_literal: true

require "socket/on_demand"
require "ipaddr/notation"

# An IPv4 or IPv6 address with a mask, and so also a network.
class IPAddr
  include Comparable

  VERSION = "1.2.8"
  IN4MASK = (1 << 32) - 1
  IN6MASK = (1 << 128) - 1

  class Error < ArgumentError; end
  class InvalidAddressError < Error; end
  class AddressFamilyError < Error; end
  class InvalidPrefixError < InvalidAddressError; end

  def self.new_ntoh(bytes) = new(ntop(bytes))

  def self.ntop(bytes)
    if bytes.is_a?(String) && bytes.encoding != Encoding::BINARY
      raise InvalidAddressError, "invalid encoding (given #{bytes.encoding}, expected BINARY)"
    end
    raise AddressFamilyError, "unsupported address family" unless bytes.size == 4 || bytes.size == 16

    number = bytes.unpack1("H*").hex
    bytes.size == 4 ? Notation.dotted(number) : Notation.full(number)
  end

  attr_reader :family

  # `address` is text such as "10.0.0.0/8" or "[fe80::1%eth0]", or an Integer of the given family.
  def initialize(address = "::", family = Socket::AF_UNSPEC)
    @zone_id = nil
    if address.is_a?(String)
      read(address, family)
    elsif family == Socket::AF_INET || family == Socket::AF_INET6
      set(address.to_i, family)
      @mask_addr = all_ones
    else
      raise AddressFamilyError, family == Socket::AF_UNSPEC ? "address family must be specified" : "unsupported address family: #{family}"
    end
  end

  def ipv4? = @family == Socket::AF_INET
  def ipv6? = @family == Socket::AF_INET6
  def to_i = @addr
  def hton = [@addr.to_s(16).rjust(width / 4, "0")].pack("H*")

  def &(other) = with_number(@addr & coerce_other(other).to_i)
  def |(other) = with_number(@addr | coerce_other(other).to_i)
  def ~ = with_number(@addr ^ all_ones)
  def >>(other) = with_number(@addr >> other)
  def <<(other) = with_number((@addr << other) & all_ones)
  def +(other) = with_number(@addr + other)
  def -(other) = with_number(@addr - other)
  def succ = with_number(@addr + 1)

  def <=>(other)
    other = coerce_other(other)
    @addr <=> other.to_i if @family == other.family
  rescue StandardError
    nil
  end

  def ==(other) = !other.nil? && (self <=> other) == 0
  def eql?(other) = self.class == other.class && hash == other.hash && self == other
  def hash = [@family, @addr, @mask_addr, @zone_id].hash

  def include?(other)
    other = coerce_other(other)
    @family == other.family && begin_addr <= other.begin_addr && other.end_addr <= end_addr
  end
  alias === include?

  def to_range = self.class.new(begin_addr, @family)..self.class.new(end_addr, @family)

  # `mask` is a prefix length, or a netmask as text.
  def mask(mask) = dup.mask!(mask)
  def prefix = width - (@mask_addr ^ all_ones).bit_length
  def netmask = spell(@mask_addr)
  def wildcard_mask = spell(@mask_addr ^ all_ones)

  def prefix=(length)
    raise InvalidPrefixError, "prefix must be an integer" unless length.is_a?(Integer)

    mask!(length)
  end

  def zone_id = ipv6_only { @zone_id }

  def zone_id=(zone)
    valid = zone.nil? || (zone.is_a?(String) && zone.match?(/\A%\w+\z/))
    ipv6_only { @zone_id = valid ? zone : raise(InvalidAddressError, "invalid zone identifier for address") }
  end

  def loopback? = ipv4_within?(127, 8) || (ipv6? && @addr == 1)
  def link_local? = ipv4_within?(0xa9fe, 16) || ipv6_within?(0xfe80 >> 6, 10)
  def private? = ipv4_within?(10, 8) || ipv4_within?(0xac1, 12) || ipv4_within?(0xc0a8, 16) || ipv6_within?(0xfc >> 1, 7)
  def ipv4_mapped? = ipv6_within?(0xffff, 96)

  def ipv4_compat?
    warn "IPAddr#ipv4_compat? is obsolete", uplevel: 1 if $VERBOSE
    compatible?
  end

  def ipv4_mapped = embedded_in(0xffff << 32)

  def ipv4_compat
    warn "IPAddr#ipv4_compat is obsolete", uplevel: 1 if $VERBOSE
    embedded_in(0)
  end

  # The IPv4 address inside a mapped or compatible one.
  def native = ipv4_mapped? || compatible? ? dup.set(@addr & IN4MASK, Socket::AF_INET) : self

  def reverse = ipv4? ? "#{hton.bytes.reverse.join(".")}.in-addr.arpa" : ip6_arpa
  def ip6_arpa = "#{reversed_nibbles}.ip6.arpa"
  def ip6_int = "#{reversed_nibbles}.ip6.int"

  def to_s = ipv4? ? Notation.dotted(@addr) : "#{Notation.short(@addr)}#{@zone_id}"
  def to_string = "#{spell(@addr)}#{@zone_id if ipv6?}"
  def cidr = "#{self}/#{prefix}"
  def inspect = "#<#{self.class}: #{ipv4? ? "IPv4" : "IPv6"}:#{to_string}/#{netmask}>"
  def as_json(*) = prefix == width ? to_s : cidr
  def to_json(*options) = "\"#{as_json(*options)}\""

  protected

  def begin_addr = @addr & @mask_addr
  def end_addr = @addr | (@mask_addr ^ all_ones)

  def set(number, family = @family)
    @family = family
    raise InvalidAddressError, "invalid address: #{number}" unless number.between?(0, all_ones)

    @addr = number
    @mask_addr &= all_ones if @mask_addr
    self
  end

  def mask!(mask)
    length = mask.is_a?(String) ? prefix_length(mask) : mask
    raise InvalidPrefixError, "invalid length" unless length.between?(0, width)

    @mask_addr = all_ones ^ (all_ones >> length)
    @addr &= @mask_addr
    self
  end

  private

  helper def width = ipv4? ? 32 : 128
  helper def all_ones = ipv4? ? IN4MASK : IN6MASK
  helper def with_number(number) = dup.set(number)
  helper def spell(number) = ipv4? ? Notation.dotted(number) : Notation.full(number)
  helper def compatible? = ipv6_within?(0, 96) && @addr > 1
  helper def ipv4_within?(network, length) = (ipv4? || ipv4_mapped?) && (@addr & IN4MASK) >> (32 - length) == network
  helper def ipv6_within?(network, length) = ipv6? && @addr >> (128 - length) == network
  helper def ipv6_only = ipv6? ? yield : raise(InvalidAddressError, "not an IPv6 address")
  helper def reversed_nibbles = ipv6_only { hton.unpack1("H*").reverse.chars.join(".") }

  def coerce_other(other)
    return other if other.is_a?(IPAddr)

    other.is_a?(String) ? self.class.new(other) : self.class.new(other, @family)
  end

  helper def embedded_in(network)
    raise InvalidAddressError, "not an IPv4 address: #{self}" unless ipv4?

    self.class.new(network | @addr, Socket::AF_INET6).mask!(96 + prefix)
  end

  helper def read(text, family)
    address, slash, mask = text.partition("/")
    if address.include?(":") || address.start_with?("[")
      address = address[1...-1] if address.start_with?("[") && address.end_with?("]")
      @zone_id = address.slice!(/%\w+\z/)
      @family = Socket::AF_INET6
      @addr = Notation.read_ipv6(address)
    else
      @family = Socket::AF_INET
      @addr = Notation.read_ipv4(address)
    end
    raise AddressFamilyError, "address family mismatch" unless family == Socket::AF_UNSPEC || family == @family

    slash.empty? ? @mask_addr = all_ones : mask!(mask)
  end

  helper def prefix_length(text)
    raise InvalidPrefixError, "leading zeros in prefix" if text.match?(/\A0\d+\z/)
    return text.to_i if text.match?(/\A\d+\z/)

    netmask = IPAddr.new(text)
    raise InvalidPrefixError, "address family is not same" unless netmask.family == @family

    host_bits = netmask.to_i ^ all_ones
    raise InvalidPrefixError, "invalid mask #{text}" if host_bits.anybits?(host_bits + 1)

    width - host_bits.bit_length
  end
end
