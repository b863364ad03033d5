# native: true
# frozen_string_literal: true

# An address, with the kind of socket that it is for.
class Addrinfo
  def self.getaddrinfo(host, service, family = nil, socktype = nil, protocol = nil, flags = nil, timeout: nil)
    family = family.nil? ? 0 : Primitive::Socket.to_family(family)
    socktype = socktype.nil? ? 0 : Primitive::Socket.to_type(socktype)
    rows = Primitive::Socket.resolve(host, service, family, socktype, protocol || 0, flags || 0, timeout)
    rows.map { |row| Addrinfo.allocate.assign(*row).remember_query(host, service) }
  end

  def self.ip(host)
    sockaddr, family = Primitive::Socket.resolve(host, nil).first
    Addrinfo.allocate.assign(sockaddr, family, 0, 0).remember_query(host, nil)
  end

  def self.tcp(host, port) = Addrinfo.getaddrinfo(host, port, nil, Socket::SOCK_STREAM, Socket::IPPROTO_TCP).first
  def self.udp(host, port) = Addrinfo.getaddrinfo(host, port, nil, Socket::SOCK_DGRAM, Socket::IPPROTO_UDP).first

  def self.unix(path, socktype = nil)
    sockaddr = Primitive::Socket.pack_unix(Primitive.to_str(path))
    Addrinfo.allocate.assign(sockaddr, Socket::PF_UNIX, Primitive::Socket.to_type(socktype || Socket::SOCK_STREAM), 0)
  end

  # `sockaddr` is packed, or is an Array such as IPSocket#addr gives.
  def initialize(sockaddr, family = nil, socktype = nil, protocol = nil)
    raise TypeError, "already initialized socket address" if @sockaddr

    family = family.nil? ? 0 : Primitive::Socket.to_family(family)
    socktype = socktype.nil? ? 0 : Primitive::Socket.to_type(socktype)
    protocol = protocol.nil? ? 0 : Primitive.to_long(protocol)
    if (tuple = Array.try_convert(sockaddr))
      assign_tuple(tuple, family, socktype, protocol)
    else
      bytes = Primitive.to_str(sockaddr).b
      raise ArgumentError, "sockaddr string too big" if bytes.bytesize > 2048

      assign(bytes, family, socktype, protocol)
    end
  end

  def afamily = Primitive::Socket.family_of(packed)
  def pfamily = packed && @pfamily
  def socktype = packed && @socktype
  def protocol = packed && @protocol
  def canonname = packed && @canonname
  def to_sockaddr = packed.dup
  alias to_s to_sockaddr

  def ip? = Primitive::Socket.ip_family?(afamily)
  def ipv4? = afamily == Socket::AF_INET
  def ipv6? = afamily == Socket::AF_INET6
  def unix? = afamily == Socket::AF_UNIX

  def ip_address = Primitive::Socket.ip_of(packed_ip)
  def ip_port = Primitive::Socket.port_of(packed_ip)
  def ip_unpack = [ip_address, ip_port]
  def unix_path = unix? ? Primitive::Socket.unix_path(packed) : raise(SocketError, "need AF_UNIX address")
  def getnameinfo(flags = nil) = Primitive::Socket.names(packed, Primitive.to_long(flags || 0) | (socktype == Socket::SOCK_DGRAM ? Socket::NI_DGRAM : 0))

  def ipv4_loopback? = ipv4_in?(0x7F00_0000, 8)
  def ipv4_multicast? = ipv4_in?(0xE000_0000, 4)
  def ipv4_private? = ipv4_in?(0x0A00_0000, 8) || ipv4_in?(0xAC10_0000, 12) || ipv4_in?(0xC0A8_0000, 16)

  def ipv6_unspecified? = ipv6_number&.zero? || false
  def ipv6_loopback? = ipv6_number == 1
  def ipv6_multicast? = ipv6_starts_with?(0xFF00, 0xFF00)
  def ipv6_linklocal? = ipv6_starts_with?(0xFE80, 0xFFC0)
  def ipv6_sitelocal? = ipv6_starts_with?(0xFEC0, 0xFFC0)
  def ipv6_unique_local? = ipv6_starts_with?(0xFC00, 0xFE00)
  def ipv6_mc_nodelocal? = ipv6_starts_with?(0xFF01, 0xFF0F)
  def ipv6_mc_linklocal? = ipv6_starts_with?(0xFF02, 0xFF0F)
  def ipv6_mc_sitelocal? = ipv6_starts_with?(0xFF05, 0xFF0F)
  def ipv6_mc_orglocal? = ipv6_starts_with?(0xFF08, 0xFF0F)
  def ipv6_mc_global? = ipv6_starts_with?(0xFF0E, 0xFF0F)
  def ipv6_v4mapped? = (0xFFFF_0000_0000..0xFFFF_FFFF_FFFF).cover?(ipv6_number)
  def ipv6_v4compat? = (2..0xFFFF_FFFF).cover?(ipv6_number)

  def ipv6_to_ipv4
    return unless ipv6_v4mapped? || ipv6_v4compat?

    Addrinfo.allocate.assign(Primitive::Socket.pack_ip(packed.byteslice(20, 4)), Socket::PF_INET, socktype, protocol)
  end

  def inspect_sockaddr
    return "empty-sockaddr" if packed.empty?
    return "too-short-sockaddr" if packed.bytesize < 2

    case afamily
    when Socket::AF_INET, Socket::AF_INET6 then inspect_ip
    when Socket::AF_UNIX then inspect_path
    when Socket::AF_UNSPEC then "UNSPEC"
    else Primitive::Socket.name_of("AF_", afamily)&.then { "#{it} address format unknown" } || "unknown address family #{afamily}"
    end
  end

  def inspect
    family = Primitive::Socket.name_of("PF_", pfamily) || "PF_(#{pfamily})" unless pfamily.zero? || pfamily == afamily
    "#<#{self.class}: #{[inspect_sockaddr, family, *inspect_purpose, canonname, @query && "(#{@query})"].compact.join(" ")}>"
  end

  # Numbers differ between systems, so names are dumped.
  def marshal_dump
    name = lambda do |prefix, number, what|
      Primitive::Socket.name_of(prefix, number) || raise(SocketError, "unknown #{what}: #{number}")
    end
    [
      name["AF_", afamily, "address family"], unix? ? unix_path : Primitive::Socket.names(packed, Primitive::Socket::NUMERIC),
      name["PF_", pfamily, "protocol family"], socktype.zero? ? 0 : name["SOCK_", socktype, "socktype"],
      protocol.zero? ? 0 : name["IPPROTO_", protocol, "protocol"], canonname, @query
    ]
  end

  def marshal_load(dump)
    raise TypeError, "already initialized socket address" if @sockaddr

    dump = Primitive.to_ary(dump)
    raise ArgumentError, "too few elements (#{dump.size} for 7)" if dump.size < 7

    afamily, place, pfamily, socktype, protocol, canonname, @query = dump
    pfamily = Primitive::Socket.to_family(pfamily)
    socktype = Primitive::Socket.to_type(socktype)
    protocol = Primitive::Socket.to_constant(protocol, "protocol", "IPPROTO_")
    sockaddr = if Primitive::Socket.to_family(afamily) == Socket::AF_UNIX
      Primitive::Socket.pack_unix(Primitive.to_str(place))
    else
      host, port = Primitive.to_ary(place)
      Primitive::Socket.resolve(host, port, pfamily, socktype, protocol, Socket::AI_NUMERICHOST | Socket::AI_NUMERICSERV).dig(0, 0)
    end
    assign(sockaddr, pfamily, socktype, protocol, canonname)
  end

  helper def assign(sockaddr, pfamily, socktype, protocol, canonname = nil)
    @sockaddr = sockaddr
    @pfamily = pfamily
    @socktype = socktype
    @protocol = protocol
    @canonname = canonname&.freeze
    self
  end

  # Keeps the names that were looked up, for `inspect`.
  helper def remember_query(host, service)
    host = nil if !(String === host) || (ip? && host == ip_address)
    service = nil if service == 0 || (ip? && service.to_s == ip_port.to_s)
    @query = "#{host}#{":#{service}" if service}" if host || service
    self
  end

  helper def assign_tuple(tuple, family, socktype, protocol)
    name, port, host, ip = tuple
    afamily = Primitive::Socket.to_constant(Primitive.to_str(name), "address family", "AF_", "PF_")
    return assign(Primitive::Socket.pack_unix(Primitive.to_str(port)), Socket::PF_UNIX, Socket::SOCK_STREAM, 0) if afamily == Socket::AF_UNIX
    raise SocketError, "unexpected address family" unless Primitive::Socket.ip_family?(afamily)

    family = afamily if family.zero?
    port = Primitive.to_long(port)
    flags = Socket::AI_NUMERICHOST | Socket::AI_NUMERICSERV
    service = socktype == Socket::SOCK_RAW ? nil : port
    sockaddr, = Primitive::Socket.resolve(Primitive.to_str(ip), service, family, socktype.nonzero? || Socket::SOCK_DGRAM, protocol, flags).first
    sockaddr[2, 2] = [port].pack("n")
    assign(sockaddr, family, socktype, protocol).remember_query(host && Primitive.to_str(host), port)
  end

  helper def packed = @sockaddr || raise(TypeError, "uninitialized socket address")
  helper def packed_ip = ip? && whole_ip? ? packed : raise(SocketError, "need IPv4 or IPv6 address")
  helper def whole_ip? = packed.bytesize >= (ipv4? ? 16 : 28)
  helper def ipv4_in?(network, bits) = ipv4? && whole_ip? && (packed.unpack1("N", offset: 4) ^ network) >> (32 - bits) == 0
  helper def ipv6_number = (packed.unpack1("H32", offset: 8).hex if ipv6? && whole_ip?)
  helper def ipv6_starts_with?(bits, mask) = ipv6? && whole_ip? && packed.unpack1("n", offset: 8) & mask == bits

  helper def inspect_ip
    return "too-short-#{ipv4? ? "AF_INET" : "AF_INET6"}-sockaddr #{packed.bytesize} bytes" unless whole_ip?
    return ip_address if ip_port.zero?

    ipv4? ? "#{ip_address}:#{ip_port}" : "[#{ip_address}]:#{ip_port}"
  end

  helper def inspect_path
    path = unix_path
    return "empty-path-AF_UNIX-sockaddr" if path.empty?
    return "UNIX#{path.bytes.map { format(":%02x", it) }.join}" unless path.match?(/\A[!-~]+\z/n)

    path.start_with?("/") ? path : "UNIX #{path}"
  end

  helper def inspect_purpose
    is_ip = Primitive::Socket.ip_family?(pfamily)
    return ["TCP"] if is_ip && socktype == Socket::SOCK_STREAM && [0, Socket::IPPROTO_TCP].include?(protocol)
    return ["UDP"] if is_ip && socktype == Socket::SOCK_DGRAM && [0, Socket::IPPROTO_UDP].include?(protocol)

    type = Primitive::Socket.name_of("SOCK_", socktype) || "SOCK_#{socktype}" unless socktype.zero?
    known = Primitive::Socket.name_of("IPPROTO_", protocol)&.delete_prefix("IPPROTO_") if is_ip
    [type, (known || "UNKNOWN_PROTOCOL(#{protocol})" unless protocol.zero?)]
  end
end
