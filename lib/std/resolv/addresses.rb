# frozen_string_literal: true

class Resolv
  # What the two kinds of address share. `address` is in network byte order.
  module Address
    attr_reader :address #: String

    def inspect = "#<#{self.class} #{self}>" #: String
    def ==(other) = other.is_a?(self.class) && address == other.address #: bool
    alias eql? ==
    def hash = address.hash #: Integer

    helper def store(address, size)
      unless address.is_a?(String) && address.bytesize == size
        raise ArgumentError, "#{self.class.name[/\w+\z/]} address must be #{size} bytes"
      end

      @address = address.b
    end
  end
  private_constant :Address

  class IPv4
    include Address

    Regex256 = /25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d/
    Regex = /\A#{Array.new(4, "(#{Regex256})").join('\.')}\z/

    #: (IPv4 | String) -> IPv4
    def self.create(address)
      return address if address.is_a?(IPv4)

      match = Regex.match(address) if address.is_a?(String)
      raise ArgumentError, "cannot interpret as IPv4 address: #{address.inspect}" unless match

      new(match.captures.map(&:to_i).pack("C4"))
    end

    def initialize(address) = store(address, 4) #: void
    def to_s = address.bytes.join(".") #: String
    def to_name = DNS::Name.create("#{address.bytes.reverse.join(".")}.in-addr.arpa.") #: DNS::Name
  end

  class IPv6
    include Address

    group = '\h{1,4}'
    groups = "(?:#{group}(?::#{group})*)?"
    dotted = '\d+(?:\.\d+){3}'
    zone = "%[-\\w.~]+"
    Regex_8Hex = /\A(?:#{group}:){7}#{group}\z/
    Regex_CompressedHex = /\A#{groups}::#{groups}\z/
    Regex_6Hex4Dec = /\A(?:#{group}:){6}#{dotted}\z/
    Regex_CompressedHex4Dec = /\A#{groups}::(?:#{group}:)*#{dotted}\z/
    Regex_8HexLinkLocal = /\Afe80(?::#{group}){7}#{zone}\z/i
    Regex_CompressedHexLinkLocal = /\Afe80(?::#{group})*::#{groups}#{zone}\z/i
    Regex = Regexp.union(Regex_8Hex, Regex_CompressedHex, Regex_6Hex4Dec, Regex_CompressedHex4Dec,
                         Regex_8HexLinkLocal, Regex_CompressedHexLinkLocal)

    #: (IPv6 | String) -> IPv6
    def self.create(address)
      return address if address.is_a?(IPv6)
      raise ArgumentError, "cannot interpret as IPv6 address: #{address.inspect}" unless address.is_a?(String)
      raise ArgumentError, "not numeric IPv6 address: #{address}" if !Regex.match?(address) || address.include?("%")

      hex = address.sub(/\d+\..*/) { |quad| IPv4.create(quad).address.unpack("H4H4").join(":") }
      head, tail = hex.split("::", -1).map { |side| side.split(":").map(&:hex).pack("n*") }
      new(tail ? head.ljust(16 - tail.bytesize, "\0") + tail : head)
    end

    def initialize(address) = store(address, 16) #: void

    # The first run of zeros is left out.
    def to_s = address.unpack("n8").map { |number| number.to_s(16) }.join(":").sub(/:?\b0(?::0)+\b:?/, "::") #: String

    def to_name = DNS::Name.create("#{address.unpack1("H*").reverse.chars.join(".")}.ip6.arpa.") #: DNS::Name
  end
end
