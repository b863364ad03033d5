# native: true
# frozen_string_literal: true

# Sockets whose addresses are paths, and which can carry descriptors.
class UNIXSocket < BasicSocket
  def self.pair(type = Socket::SOCK_STREAM, protocol = 0, &block) = Primitive::Socket.pair(self, Socket::AF_UNIX, type, protocol, &block)

  class << self
    alias socketpair pair
  end

  def initialize(path) # rubocop:disable Lint/MissingSuper
    open_at(path) { |sockaddr, name| connect_within(sockaddr, nil) { name } }
  end

  def path = @path&.dup || Primitive::Socket.unix_path(getsockname)
  def addr = tuple_for(getsockname)
  def peeraddr = tuple_for(getpeername)
  def recvfrom(length, flags = 0, buffer = nil) = receive_from(length, flags, buffer) { tuple_for(it) }

  def send_io(io)
    raise TypeError, "neither IO nor file descriptor" unless Integer === io || io.respond_to?(:fileno)

    rights = [Socket::SOL_SOCKET, Socket::SCM_RIGHTS, [Integer === io ? io : io.fileno].pack("i")]
    transmit("sendmsg(2)", "\0", 0, nil, rights)
    nil
  end

  # With nil for `kind`, answers the descriptor.
  def recv_io(kind = IO, mode = nil)
    *, controls = receiving(0) { Primitive::Socket.try_receive_message(self, "recvmsg(2)", 1, 0, 256) }
    rights = controls.select { |level, type| level == Socket::SOL_SOCKET && type == Socket::SCM_RIGHTS }
    descriptors = rights.flat_map { it.last.unpack("i*") }
    if descriptors.size != 1
      descriptors.each { Primitive::OS.close(it) }
      raise SocketError, "file descriptor was not passed (#{descriptors.size} came, and 1 was expected)"
    end

    Primitive::OS.fcntl(descriptors.first, Primitive::OS::F_SETFD, Primitive::OS::FD_CLOEXEC)
    kind ? protocol(kind).for_fd(descriptors.first, *mode) : descriptors.first
  end

  helper def tuple_for(sockaddr) = [+"AF_UNIX", Primitive::Socket.unix_path(sockaddr)]

  helper def open_at(path)
    is_abstract = String === path && path.b.start_with?("\0")
    path = Primitive::File.to_path(path) unless is_abstract
    sockaddr = Primitive::Socket.pack_unix(path)
    Primitive::Socket.closing_on_failure(open_socket(Socket::AF_UNIX, Socket::SOCK_STREAM, 0)) { yield sockaddr, path }
  end
end

class UNIXServer < UNIXSocket
  def initialize(path) # rubocop:disable Lint/MissingSuper
    open_at(path) do |sockaddr, name|
      bind_to(sockaddr) { name }
      listen(Socket::SOMAXCONN)
      @path = name.dup unless name.empty?
    end
  end

  def listen(backlog) = Primitive::Socket.listen(self, backlog)
  def accept = next_connection(UNIXSocket).first
  def accept_nonblock(exception: true) = waiting_connection(UNIXSocket)&.first || would_block(:wait_readable, "accept(2)", exception)
  def sysaccept = accept.disown
end
