# frozen_string_literal: true

# Sockets from an address in one call. With a block, each closes what it opened and answers the block's value.
class Addrinfo
  def self.foreach(*arguments, **options, &block) = getaddrinfo(*arguments, **options).each(&block)

  # An address for the same kind of socket, from a host and a port, a path, or an Addrinfo.
  def family_addrinfo(*place)
    raise ArgumentError, "no address specified" if place.empty?
    return checked_relative(*place) if Addrinfo === place.first

    if ip?
      raise ArgumentError, "IP address needs host and port but #{place.size} arguments given" unless place.size == 2

      Addrinfo.getaddrinfo(*place, pfamily, socktype, protocol).first
    elsif unix?
      raise ArgumentError, "UNIX socket needs single path argument but #{place.size} arguments given" unless place.size == 1

      Addrinfo.unix(place.first, socktype)
    else
      raise ArgumentError, "unexpected family"
    end
  end

  def connect(timeout: nil, &block) = open_connection(nil, timeout, &block)
  def connect_from(*place, timeout: nil, &block) = open_connection(family_addrinfo(*place), timeout, &block)
  def connect_to(*place, timeout: nil, &block) = family_addrinfo(*place).open_connection(self, timeout, &block)

  def bind(&block) = Primitive::IO.closing(new_socket { it.bind(self) }, &block)

  def listen(backlog = Socket::SOMAXCONN, &block)
    Primitive::IO.closing(Primitive::Socket.closing_on_failure(bind) { it.listen(backlog) }, &block)
  end

  helper def checked_relative(address, *extra)
    raise ArgumentError, "too many arguments" unless extra.empty?
    raise ArgumentError, "Addrinfo type mismatch" unless address.pfamily == pfamily && address.socktype == socktype

    address
  end

  helper def new_socket(reuses_address: true)
    Primitive::Socket.closing_on_failure(Socket.new(pfamily, socktype, protocol)) do |socket|
      socket.ipv6only! if ipv6?
      socket.setsockopt(Socket::SOL_SOCKET, Socket::SO_REUSEADDR, true) if reuses_address
      yield socket
    end
  end

  helper def open_connection(local, timeout, &block)
    connected = new_socket(reuses_address: false) do |socket|
      socket.bind(local) if local
      socket.connect_within(to_sockaddr, timeout) { inspect_sockaddr }
    rescue IO::TimeoutError
      raise Errno::ETIMEDOUT, "user specified timeout for #{inspect_sockaddr}", cause: nil
    end
    Primitive::IO.closing(connected, &block)
  end
end
