# native: true
# frozen_string_literal: true

# TCP and UDP sockets, whose addresses are hosts and ports.
class IPSocket < BasicSocket
  def self.getaddress(host) = Primitive::Socket.ip_of(Primitive::Socket.resolve(host, nil).dig(0, 0))

  undef_method :getpeereid

  def addr(reverse_lookup = nil) = tuple_for(getsockname, reverse_lookup)
  def peeraddr(reverse_lookup = nil) = tuple_for(getpeername, reverse_lookup)
  def recvfrom(length, flags = 0, buffer = nil) = receive_from(length, flags, buffer) { tuple_for(it) unless it.empty? }

  def inspect
    return super unless Primitive::IO.stream_state(self) == :open

    family, port, _, ip = addr(false)
    "#{super.chop}, #{family}, #{ip}, #{port}>"
  rescue SystemCallError, SocketError
    super
  end

  helper def tuple_for(sockaddr, reverse_lookup = nil)
    Primitive::Socket.ip_tuple(sockaddr, Primitive::Socket.reverse_lookup?(reverse_lookup, @do_not_reverse_lookup))
  end
end

class TCPSocket < IPSocket
  def self.gethostbyname(host)
    Primitive.warn_here("TCPSocket.gethostbyname is deprecated; use Addrinfo.getaddrinfo instead.")
    Primitive::Socket.host_entry(host, &:ip_address)
  end

  def initialize(host, port, local_host = nil, local_port = nil, **timeouts) # rubocop:disable Lint/MissingSuper
    Primitive::Socket.dial(host, port, local_host, local_port, **timeouts) { self }
  end
end

class TCPServer < TCPSocket
  def initialize(host = nil, port) # rubocop:disable Lint/MissingSuper
    port = 0 if port.nil? || port == ""
    places = Primitive::Socket.resolve(host, port, 0, Socket::SOCK_STREAM, 0, Socket::AI_PASSIVE)
    Primitive::Socket.first_that_works(places) do |sockaddr, family, type, protocol|
      Primitive::Socket.closing_on_failure(open_socket(family, type, protocol)) do
        setsockopt(Socket::SOL_SOCKET, Socket::SO_REUSEADDR, true)
        bind_to(sockaddr) { Primitive::Socket.place_name(host, port) }
        listen(Socket::SOMAXCONN)
      end
    end
  end

  def listen(backlog) = Primitive::Socket.listen(self, backlog)
  def accept = next_connection(TCPSocket).first
  def accept_nonblock(exception: true) = waiting_connection(TCPSocket)&.first || would_block(:wait_readable, "accept(2)", exception)
  def sysaccept = accept.disown
end

class UDPSocket < IPSocket
  def initialize(family = Socket::AF_INET) # rubocop:disable Lint/MissingSuper
    open_socket(Primitive::Socket.to_family(family), Socket::SOCK_DGRAM, 0)
  end

  def bind(host, port) = with_place(host, port) { |sockaddr| bind_to(sockaddr) { Primitive::Socket.place_name(host, port) } }
  def connect(host, port) = with_place(host, port) { |sockaddr| connect_within(sockaddr, nil) { Primitive::Socket.place_name(host, port) } }

  # The destination is a host and a port, or a packed address.
  def send(message, flags = 0, destination = nil, port = Primitive::ABSENT)
    return super(message, flags, destination) if Primitive::ABSENT.equal?(port)

    call = "sendto(2) for #{Primitive::Socket.place_name(destination, port)}"
    with_place(destination, port) { transmit(call, Primitive.to_str(message), flags, it) }
  end

  def recvfrom_nonblock(length, flags = 0, buffer = nil, exception: true)
    receive_from_nonblock(length, flags, buffer, exception) { tuple_for(it) }
  end

  helper def with_place(host, port, &block)
    places = Primitive::Socket.resolve(host, port, address_family, Socket::SOCK_DGRAM)
    Primitive::Socket.first_that_works(places.map(&:first), &block)
  end
end
