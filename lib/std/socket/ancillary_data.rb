# native: true
# frozen_string_literal: true

# A control message, which goes beside the data of `sendmsg` and `recvmsg`.
class Socket::AncillaryData
  def self.int(family, level, type, number) = new(family, level, type, [Primitive.to_long(number)].pack("i"))

  def self.unix_rights(*ios)
    raise TypeError, "IO expected" unless ios.all?(IO)

    new(:UNIX, :SOCKET, :RIGHTS, ios.map(&:fileno).pack("i*")).keep_rights(ios)
  end

  def self.ip_pktinfo(address, index, local = address)
    new(:INET, :IP, :PKTINFO, [index, host_bytes(local, :INET), host_bytes(address, :INET)].pack("I a4 a4"))
  end

  def self.ipv6_pktinfo(address, index) = new(:INET6, :IPV6, :PKTINFO, [host_bytes(address, :INET6), index].pack("a16 I"))

  class << self
    helper def host_bytes(address, family)
      sockaddr = Primitive::Socket.to_sockaddr(address)
      raise ArgumentError, "addr is not AF_#{family} sockaddr" unless Primitive::Socket.family_of(sockaddr) == Primitive::Socket.to_family(family)

      sockaddr.byteslice((family == :INET ? 4 : 8)..)
    end
  end

  def initialize(family, level, type, data)
    @family = Primitive::Socket.to_family(family)
    @level = Primitive::Socket.to_level(@family, level)
    @type = Primitive::Socket.to_control_type(@family, @level, type)
    @data = Primitive.to_str(data)
  end

  def family = @family
  def level = @level
  def type = @type
  def data = @data

  def cmsg_is?(level, type)
    level = Primitive::Socket.to_level(@family, level)
    @type == Primitive::Socket.to_control_type(@family, level, type) && @level == level
  end

  def int
    raise TypeError, "size differ.  expected as sizeof(int)=4 but #{@data.bytesize}" unless @data.bytesize == 4

    @data.unpack1("i")
  end

  def unix_rights = rights? ? @rights : raise(TypeError, "SCM_RIGHTS ancillary data expected")

  def timestamp
    name = Primitive::Socket.name_of("SCM_", @type) if @level == Socket::SOL_SOCKET && @data.bytesize == 16
    unit = { "SCM_TIMESTAMP" => :usec, "SCM_TIMESTAMPNS" => :nsec }[name] or raise TypeError, "timestamp ancillary data expected"
    Time.at(*@data.unpack("l!i"), unit)
  end

  def ip_pktinfo
    index, local, address = contents(Socket::IPPROTO_IP, Socket::IP_PKTINFO, 12, "IP_PKTINFO").unpack("I a4 a4")
    [addrinfo_for(address), index, addrinfo_for(local)]
  end

  def ipv6_pktinfo
    address, index = contents(Socket::IPPROTO_IPV6, Socket::IPV6_PKTINFO, 20, "IPV6_PKTINFO").unpack("a16 I")
    [addrinfo_for(address), index]
  end

  def ipv6_pktinfo_addr = ipv6_pktinfo.first
  def ipv6_pktinfo_ifindex = ipv6_pktinfo.last

  def inspect
    names = Primitive::Socket.describe_member(@family, @level, @type, "SCM_", %w[cmsg_level cmsg_type])
    holds_numbers = %w[RIGHTS TTL HOPLIMIT].include?(names.last) && (@data.bytesize % 4).zero?
    "#<#{self.class}: #{[*names, *(holds_numbers ? @data.unpack("i*") : @data.dump)].join(" ")}>"
  end

  # Descriptors that have just been received become IOs, or else are closed.
  helper def settle_rights(keeps)
    return self unless rights?

    ios = @data.unpack("i*").map { IO.for_fd(it) }
    return tap { ios.each(&:close) } unless keeps

    ios.each { it.close_on_exec = true }
    keep_rights(ios.map { it.stat.socket? ? as_socket(it) : it })
  end

  helper def as_socket(io)
    io.autoclose = false
    Socket.for_fd(io.fileno)
  end

  helper def keep_rights(ios)
    @rights = ios.freeze unless ios.empty?
    self
  end

  helper def rights? = @level == Socket::SOL_SOCKET && @type == Socket::SCM_RIGHTS

  helper def contents(level, type, size, name)
    @level == level && @type == type && @data.bytesize == size ? @data : raise(TypeError, "#{name} ancillary data expected")
  end

  helper def addrinfo_for(bytes) = Addrinfo.new(Primitive::Socket.pack_ip(bytes), bytes.bytesize == 4 ? :INET : :INET6)
end
