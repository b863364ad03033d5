# native: true
# frozen_string_literal: true

# The value of a socket's option.
class Socket::Option
  def self.int(family, level, name, number) = new(family, level, name, [Primitive.to_long(number)].pack("i"))
  def self.byte(family, level, name, number) = new(family, level, name, [Primitive.to_long(number)].pack("C"))
  def self.bool(family, level, name, truth) = int(family, level, name, truth ? 1 : 0)
  def self.ipv4_multicast_loop(number) = int(:INET, :IP, :MULTICAST_LOOP, number)
  def self.ipv4_multicast_ttl(number) = int(:INET, :IP, :MULTICAST_TTL, number)

  def self.linger(enabled, seconds)
    enabled = { true => 1, false => 0, nil => 0 }.fetch(enabled) { Primitive.to_long(enabled) }
    new(:UNSPEC, :SOCKET, :LINGER, [enabled, Primitive.to_long(seconds)].pack("ii"))
  end

  def initialize(family, level, name, data)
    @family = Primitive::Socket.to_family(family)
    @level = Primitive::Socket.to_level(@family, level)
    @optname = Primitive::Socket.to_option(@family, @level, name)
    @data = Primitive.to_str(data)
  end

  def family = @family
  def level = @level
  def optname = @optname
  def data = @data
  alias to_s data

  def unpack(template) = @data.unpack(template)
  def int = sized(4, "int").unpack1("i")
  def byte = sized(1, "char").unpack1("c")
  def bool = (@data.bytesize == 1 ? byte : int) != 0

  def linger
    expect_option(Socket::SOL_SOCKET, Socket::SO_LINGER, "linger")
    enabled, seconds = sized(8, "struct linger").unpack("ii")
    [{ 0 => false, 1 => true }.fetch(enabled, enabled), seconds]
  end

  def ipv4_multicast_loop
    expect_option(Socket::IPPROTO_IP, Socket::IP_MULTICAST_LOOP, "ipv4_multicast_loop")
    int
  end

  def ipv4_multicast_ttl
    expect_option(Socket::IPPROTO_IP, Socket::IP_MULTICAST_TTL, "ipv4_multicast_ttl")
    int
  end

  def inspect
    names = Primitive::Socket.describe_member(@family, @level, @optname, "SO_", %w[level optname])
    "#<#{self.class}: #{names.join(" ")} #{inspect_value(names.last)}>"
  end

  helper def sized(size, type)
    @data.bytesize == size ? @data : raise(TypeError, "size differ.  expected as sizeof(#{type})=#{size} but #{@data.bytesize}")
  end

  helper def expect_option(level, name, label)
    raise TypeError, "#{label} socket option expected" unless @level == level && @optname == name
  end

  helper def inspect_value(name)
    case [name, @data.bytesize]
    in ["LINGER", 8]
      enabled, seconds = linger
      "#{{ true => "on", false => "off" }.fetch(enabled) { "on(#{enabled})" }} #{seconds}sec"
    in ["RCVTIMEO" | "SNDTIMEO", 16] then format("%d.%06dsec", *unpack("l!i"))
    in ["PEERCRED", 12] then format("pid=%d euid=%d egid=%d (ucred)", *unpack("I3"))
    in ["TYPE", 4] then Primitive::Socket.name_of("SOCK_", int) || int
    in ["ERROR", 4] then "#{Primitive::OS.strerror(int)} (#{int})"
    in [/\A[A-Z]/, 4] then int
    else @data.dump
    end
  end
end
