# frozen_string_literal: true

# Clients and servers in one call. With a block, each closes what it opened and answers the block's value.
class Socket
  class << self
    # Kept for programs that set it. A host's addresses are always tried one after another.
    attr_writer :tcp_fast_fallback

    def tcp_fast_fallback = @tcp_fast_fallback != false

    def tcp(host, port, local_host = nil, local_port = nil, **timeouts, &block)
      Primitive::IO.closing(Primitive::Socket.dial(host, port, local_host, local_port, **timeouts) { Socket.allocate }, &block)
    end

    def unix(path, &block) = Addrinfo.unix(path).connect(&block)

    def tcp_server_sockets(host = nil, port, &block)
      closing_all(sockets_on_one_port(host, port, :STREAM, &:listen), &block)
    end

    def udp_server_sockets(host = nil, port, &block)
      closing_all(sockets_on_one_port(host, port, :DGRAM, &:bind), &block)
    end

    def unix_server_socket(path)
      is_file = !path.empty? && !path.start_with?("\0")
      File.unlink(path) if is_file && File.socket?(path) && File.owned?(path) && !File.symlink?(path)
      server = Addrinfo.unix(path).listen
      return server unless block_given?

      begin
        yield server
      ensure
        server.close
        File.unlink(path) if is_file
      end
    end

    def tcp_server_loop(host = nil, port, &block) = tcp_server_sockets(host, port) { accept_loop(it, &block) }
    def udp_server_loop(host = nil, port, &block) = udp_server_sockets(host, port) { udp_server_loop_on(it, &block) }
    def unix_server_loop(path, &block) = unix_server_socket(path) { accept_loop(it, &block) }

    def accept_loop(*servers)
      servers = servers.flatten(1)
      raise ArgumentError, "no sockets" if servers.empty?

      while (ready, = IO.select(servers))
        ready.each do |server|
          client, address = server.accept_nonblock(exception: false)
          yield client, address unless client == :wait_readable
        end
      end
    end

    def udp_server_loop_on(sockets, &block)
      while (ready, = IO.select(sockets))
        udp_server_recv(ready, &block)
      end
    end

    def udp_server_recv(sockets)
      sockets.each do |socket|
        data, sender = socket.recvmsg_nonblock(exception: false)
        next if data == :wait_readable

        yield data, UDPSource.new(sender, socket.local_address) { |reply| socket.sendmsg(reply, 0, sender) }
      end
    end

    # What the block opens for each of a host's addresses. If the system chooses a port for the first, the rest share it.
    helper def sockets_on_one_port(host, port, type)
      sockets = []
      unusable = nil
      Addrinfo.getaddrinfo(host, port || 0, nil, type, nil, AI_PASSIVE).uniq(&:to_sockaddr).each do |address|
        address = address.family_addrinfo(address.ip_address, sockets.first.local_address.ip_port) if sockets.any?
        sockets << yield(address)
      rescue Errno::EAFNOSUPPORT, Errno::EADDRNOTAVAIL => e
        unusable = e
      rescue SystemCallError
        sockets.each(&:close)
        raise
      end
      sockets.empty? ? raise(unusable) : sockets
    end

    helper def closing_all(sockets)
      return sockets unless block_given?

      begin
        yield sockets
      ensure
        sockets.each(&:close)
      end
    end
  end

  def ipv6only! = setsockopt(IPPROTO_IPV6, IPV6_V6ONLY, true)
end

class BasicSocket
  # The local address, with the loopback address in place of a wildcard.
  def connect_address
    address = local_address
    raise SocketError, "unbound Unix socket" if address.unix? && address.unix_path.empty?
    return address unless address.ip?
    raise SocketError, "unbound IP socket" if address.ip_port.zero?

    loopback = { "0.0.0.0" => "127.0.0.1", "::" => "::1", "::ffff:0.0.0.0" => "::1" }[address.ip_address]
    loopback ? Addrinfo.new(Socket.sockaddr_in(address.ip_port, loopback), address.pfamily, address.socktype, address.protocol) : address
  end
end
