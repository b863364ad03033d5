# native: true
# frozen_string_literal: true

# A socket of any family, and the system's knowledge of names.
class Socket
  def self.pair(family, type, protocol = 0, &block) = Primitive::Socket.pair(self, family, type, protocol, &block)

  def self.sockaddr_in(port, host) = Primitive::Socket.resolve(host, port.nil? && host.nil? ? 0 : port).dig(0, 0)
  def self.sockaddr_un(path) = Primitive::Socket.pack_unix(Primitive.to_str(path))

  class << self
    alias socketpair pair
    alias pack_sockaddr_in sockaddr_in
    alias pack_sockaddr_un sockaddr_un
  end

  def self.unpack_sockaddr_in(address)
    address = Addrinfo.new(Primitive::Socket.to_sockaddr(address))
    raise ArgumentError, "not an AF_INET/AF_INET6 sockaddr" unless address.ip?

    address.ip_unpack.reverse
  end

  def self.unpack_sockaddr_un(address)
    address = Addrinfo.new(Primitive::Socket.to_sockaddr(address))
    address.unix? ? address.unix_path : raise(ArgumentError, "not an AF_UNIX sockaddr")
  end

  def self.gethostname = Primitive::Socket.host_name.force_encoding(Encoding::US_ASCII)

  def self.getaddrinfo(host, service, family = nil, socktype = nil, protocol = nil, flags = nil, reverse_lookup = nil)
    looks_up = Primitive::Socket.reverse_lookup?(reverse_lookup, BasicSocket.do_not_reverse_lookup)
    Addrinfo.getaddrinfo(host, service, family, socktype, protocol, flags).map do |found|
      tuple = Primitive::Socket.ip_tuple(found.to_sockaddr, looks_up)
      tuple[2] = found.canonname if found.canonname
      [*tuple, found.pfamily, found.socktype, found.protocol]
    end
  end

  # `address` is packed, or is an Array of a family, a port, a host and perhaps a numeric address.
  def self.getnameinfo(address, flags = nil)
    flags = Primitive.to_long(flags || 0)
    sockaddr = Addrinfo === address ? address.to_sockaddr : String.try_convert(address)
    return Primitive::Socket.names(sockaddr, flags) if sockaddr

    tuple = Array.try_convert(address) or raise TypeError, "expecting String or Array"
    raise ArgumentError, "array size should be 3 or 4, #{tuple.size} given" if tuple.size < 3

    family, port, host, ip = tuple
    type = flags.anybits?(NI_DGRAM) ? SOCK_DGRAM : SOCK_STREAM
    found = Primitive::Socket.resolve(ip || host, port, Primitive::Socket.to_family(family || 0), type, 0, ip ? AI_NUMERICHOST : 0)
    Primitive::Socket.names(found.dig(0, 0), flags)
  end

  def self.getservbyname(service, protocol = nil)
    service = Primitive.to_str(service)
    protocol = Primitive.to_str(protocol || "tcp")
    Primitive::Socket.service_port(service, protocol) || Integer(service, exception: false) ||
      raise(SocketError, "no such service #{service}/#{protocol}")
  end

  def self.getservbyport(port, protocol = nil)
    port = Primitive.to_long(port)
    raise RangeError, "integer #{port} too #{port.negative? ? "small" : "big"} to convert into 'int16_t'" unless (0..0xFFFF).cover?(port)

    protocol = Primitive.to_str(protocol || "tcp")
    flags = { "tcp" => NI_NUMERICHOST, "udp" => NI_NUMERICHOST | NI_DGRAM }[protocol]
    name = Primitive::Socket.names(Primitive::Socket.pack_ip("\0\0\0\0", port), flags).last if flags
    name && name != port.to_s ? name : raise(SocketError, "no such service for port #{port}/#{protocol}")
  end

  def self.gethostbyname(host)
    Primitive.warn_here("Socket.gethostbyname is deprecated; use Addrinfo.getaddrinfo instead.")
    Primitive::Socket.host_entry(host) { it.to_sockaddr.byteslice(it.ipv4? ? 4..7 : 8..23) }
  end

  def self.gethostbyaddr(bytes, family = nil)
    Primitive.warn_here("Socket.gethostbyaddr is deprecated; use Addrinfo#getnameinfo instead.")
    bytes = Primitive.to_str(bytes).b
    actual = { 4 => AF_INET, 16 => AF_INET6 }[bytes.bytesize]
    raise SocketError, "host not found" unless actual && (family.nil? || Primitive::Socket.to_family(family) == actual)

    [Primitive::Socket.names(Primitive::Socket.pack_ip(bytes), NI_NAMEREQD).first, [], actual, bytes]
  end

  def self.getifaddrs = Primitive::Socket.interfaces.map { Ifaddr.allocate.assign(*it) }
  def self.ip_address_list = getifaddrs.select { it.flags.anybits?(IFF_UP) && it.addr&.ip? }.map(&:addr)

  def initialize(family, type, protocol = nil)
    open_socket(Primitive::Socket.to_family(family), Primitive::Socket.to_type(type), protocol || 0)
  end

  def bind(address)
    sockaddr = Primitive::Socket.to_sockaddr(address)
    bind_to(sockaddr) { Addrinfo.new(sockaddr).inspect_sockaddr }
  end

  def connect(address)
    sockaddr = Primitive::Socket.to_sockaddr(address)
    connect_within(sockaddr, nil) { Addrinfo.new(sockaddr).inspect_sockaddr }
  end

  def connect_nonblock(address, exception: true)
    sockaddr = Primitive::Socket.to_sockaddr(address)
    Primitive::IO.make_nonblocking(self)
    error = Primitive::Socket.try_connect(self, sockaddr)
    return 0 if error.zero? || (error == Errno::EISCONN::Errno && !exception)
    raise SystemCallError.new("connect(2) for #{Addrinfo.new(sockaddr).inspect_sockaddr}", error) unless error == Errno::EINPROGRESS::Errno

    exception ? raise(IO::EINPROGRESSWaitWritable, "connect(2) would block") : :wait_writable
  end

  def listen(backlog) = Primitive::Socket.listen(self, backlog)

  def accept
    client, peer = next_connection(Socket)
    [client, addrinfo_for(peer)]
  end

  def accept_nonblock(exception: true)
    client, peer = waiting_connection(Socket)
    client ? [client, addrinfo_for(peer)] : would_block(:wait_readable, "accept(2)", exception)
  end

  def sysaccept
    client, address = accept
    [client.disown, address]
  end

  def recvfrom(length, flags = 0, buffer = nil) = receive_from(length, flags, buffer) { addrinfo_for(it) }

  def recvfrom_nonblock(length, flags = 0, buffer = nil, exception: true)
    receive_from_nonblock(length, flags, buffer, exception) { addrinfo_for(it) }
  end
end

module Primitive::Socket
  def self.service_port(service, protocol)
    type = { "tcp" => Socket::SOCK_STREAM, "udp" => Socket::SOCK_DGRAM }[protocol]
    port_of(resolve(nil, service, Socket::AF_INET, type).dig(0, 0)) if type && !service.empty?
  rescue Socket::ResolutionError
    nil
  end

  # A host's name, its aliases, its family, and what the block makes of each address.
  def self.host_entry(host, &block)
    found = Addrinfo.getaddrinfo(host, nil, nil, Socket::SOCK_STREAM, nil, Socket::AI_CANONNAME)
    family = found.first.afamily
    [found.first.canonname || to_host(host), [], family, *found.select { it.afamily == family }.map(&block)]
  end

  # Yields each candidate until one raises no SystemCallError, and answers what the block did for that one.
  def self.first_that_works(candidates)
    candidates.each_with_index do |candidate, index|
      return yield candidate
    rescue SystemCallError, IO::TimeoutError
      raise if index == candidates.size - 1
    end
  end

  # Connects the socket that the block gives to the first of a host's addresses that answers.
  def self.dial(host, port, local_host, local_port, resolv_timeout: nil, connect_timeout: nil, open_timeout: nil, fast_fallback: nil) # rubocop:disable Lint/UnusedMethodArgument
    if open_timeout && (connect_timeout || resolv_timeout)
      raise ArgumentError, "Cannot specify open_timeout along with connect_timeout or resolv_timeout"
    end

    deadline = now + Primitive::IO.to_timeout(open_timeout) if open_timeout
    remotes = resolve(host, port, 0, Socket::SOCK_STREAM, 0, 0, open_timeout || resolv_timeout)
    if local_host || local_port
      locals = resolve(local_host, local_port, 0, Socket::SOCK_STREAM, 0, Socket::AI_PASSIVE)
      remotes = remotes.select { |_, family| locals.rassoc(family) }
      raise SocketError, "no appropriate local address" if remotes.empty?
    end
    untried = remotes.size + 1
    first_that_works(remotes) do |sockaddr, family, type, protocol|
      # A silent address must leave time for the others.
      seconds = deadline ? [deadline - now, 0].max / (untried -= 1) : connect_timeout
      socket = yield
      closing_on_failure(socket.open_socket(family, type, protocol)) do
        socket.bind_to(locals.rassoc(family).first) { place_name(local_host, local_port) } if locals
        socket.connect_within(sockaddr, seconds) { Socket === socket ? Addrinfo.new(sockaddr).inspect_sockaddr : place_name(host, port) }
      end
    end
  rescue IO::TimeoutError
    raise IO::TimeoutError, "user specified timeout for #{host}:#{port}", cause: nil
  end

  def self.now = Process.clock_gettime(Process::CLOCK_MONOTONIC)
  def self.place_name(host, port) = "#{host.inspect} port #{port}"

  # Answers the socket.
  def self.closing_on_failure(socket)
    yield socket
    succeeded = true
    socket
  ensure
    Primitive::IO.release_stream(socket) unless succeeded
  end
end
