# native: true
# frozen_string_literal: true

# What all sockets can do.
class BasicSocket
  @do_not_reverse_lookup = true

  def self.do_not_reverse_lookup = Primitive.hidden(BasicSocket, :do_not_reverse_lookup)

  def self.do_not_reverse_lookup=(skips)
    Primitive.set_hidden(BasicSocket, :do_not_reverse_lookup, skips ? true : false)
  end

  def self.for_fd(descriptor)
    descriptor = Primitive.to_long(descriptor)
    Primitive::OS.fcntl(descriptor, Primitive::OS::F_GETFL, 0)
    socket = allocate
    Primitive::IO.attach_stream(socket, descriptor, File::RDWR)
    socket.sync = true
    socket.finish_opening
  end

  def initialize_copy(original)
    super
    @do_not_reverse_lookup = original.do_not_reverse_lookup
  end

  def do_not_reverse_lookup = @do_not_reverse_lookup

  def do_not_reverse_lookup=(skips)
    @do_not_reverse_lookup = skips ? true : false
  end

  def getsockname = Primitive::Socket.local_address(self)
  def getpeername = Primitive::Socket.peer_address(self)
  def local_address = addrinfo_for(getsockname)
  def remote_address = addrinfo_for(getpeername)
  def getpeereid = Primitive::Socket.peer_ids(self)

  def getsockopt(level, name)
    family = address_family
    level = Primitive::Socket.to_level(family, level)
    name = Primitive::Socket.to_option(family, level, name)
    Socket::Option.new(family, level, name, Primitive::Socket.option(self, level, name))
  end

  # Takes a Socket::Option, or a level, a name and a value.
  def setsockopt(*arguments)
    raise ArgumentError, "wrong number of arguments (given #{arguments.size}, expected 3)" unless [1, 3].include?(arguments.size)

    level, name, value = arguments
    if arguments.size == 1
      raise TypeError, "wrong number of arguments (given 1, expected 3)" unless Socket::Option === level

      level, name, value = level.level, level.optname, level.data
    end
    unless Integer === level && Integer === name
      level = Primitive::Socket.to_level(address_family, level)
      name = Primitive::Socket.to_option(address_family, level, name)
    end
    value = value ? 1 : 0 if true.equal?(value) || false.equal?(value)
    Primitive::Socket.set_option(self, level, name, Integer === value ? [value].pack("i") : value)
  end

  def shutdown(how = nil)
    how = Primitive::Socket.to_constant(how || Socket::SHUT_RDWR, "shutdown argument", "SHUT_")
    raise ArgumentError, "`how' should be either :SHUT_RD, :SHUT_WR, :SHUT_RDWR" unless Primitive::Socket.name_of("SHUT_", how)

    Primitive::Socket.shutdown(self, how)
  end

  def close_read
    shut_quietly(Socket::SHUT_RD)
    Primitive::IO.stream_writes?(self) ? Primitive::Socket.stop_reading(self) : close
  end

  def close_write
    flush
    shut_quietly(Socket::SHUT_WR)
    Primitive::IO.stream_reads?(self) ? Primitive::Socket.stop_writing(self) : close
  end

  def send(message, flags = 0, destination = nil)
    destination &&= Primitive::Socket.to_sockaddr(destination)
    transmit(destination ? "sendto(2)" : "send(2)", Primitive.to_str(message), flags, destination)
  end

  def sendmsg(message, flags = 0, destination = nil, *controls)
    transmit("sendmsg(2)", Primitive.to_str(message), flags || 0, *envelope(destination, controls))
  end

  def sendmsg_nonblock(message, flags = 0, destination = nil, *controls, exception: true)
    Primitive::Socket.try_send(self, "sendmsg(2)", message, flags || 0, *envelope(destination, controls)) ||
      would_block(:wait_writable, "sendmsg(2)", exception)
  end

  def recv(length, flags = 0, buffer = nil)
    check_unbuffered("recv")
    data = receiving(flags) { Primitive::Socket.try_receive(self, "recvfrom(2)", length, flags || 0) }
    deliver(data, buffer)
  end

  def recv_nonblock(length, flags = 0, buffer = nil, exception: true)
    check_unbuffered("recvfrom")
    data = Primitive::Socket.try_receive(self, "recvfrom(2)", length, flags || 0)
    data ? deliver(data, buffer) : would_block(:wait_readable, "recvfrom(2)", exception)
  end

  def recvmsg(length = nil, flags = 0, control_length = nil, scm_rights: false)
    open_message(receiving(flags) { next_message(length, flags, control_length) }, scm_rights)
  end

  def recvmsg_nonblock(length = nil, flags = 0, control_length = nil, scm_rights: false, exception: true)
    message = next_message(length, flags, control_length)
    message ? open_message(message, scm_rights) : would_block(:wait_readable, "recvmsg(2)", exception)
  end

  # Unlike IO's, these two take one system call and leave the descriptor's mode alone.
  def read_nonblock(length, buffer = nil, exception: true)
    length = Primitive.to_long(length)
    raise ArgumentError, "negative length #{length} given" if length.negative?
    if Primitive::IO.check_readable(self) > 0 || length.zero?
      return Primitive::IO.read_into(buffer) { Primitive::IO.read_some(self, length) }
    end

    data = Primitive::Socket.try_receive(self, "", length, 0)
    return would_block(:wait_readable, "read", exception) unless data

    Primitive::IO.read_into(buffer, exception) { data unless data.empty? }
  end

  def write_nonblock(text, exception: true)
    text = Primitive.to_s_of(text)
    flush
    raise IOError, "not opened for writing" unless Primitive::IO.stream_writes?(self)

    Primitive::Socket.try_send(self, "", text, 0) || would_block(:wait_writable, "write", exception)
  end

  helper def open_socket(family, type, protocol)
    Primitive::Socket.open(self, family, type, protocol)
    finish_opening
  end

  helper def finish_opening
    @do_not_reverse_lookup = BasicSocket.do_not_reverse_lookup
    Primitive::Socket.mode.apply(self)
  end

  helper def address_family = Primitive::Socket.family_of(getsockname)
  helper def socket_type = Primitive::Socket.option(self, Socket::SOL_SOCKET, Socket::SO_TYPE).unpack1("i")
  helper def addrinfo_for(sockaddr) = Addrinfo.allocate.assign(sockaddr, Primitive::Socket.family_of(sockaddr), socket_type, 0)

  helper def would_block(need, call, raises)
    return need unless Primitive::IO.check_boolean(:exception, raises)

    raise need == :wait_readable ? IO::EAGAINWaitReadable : IO::EAGAINWaitWritable, "#{call} would block"
  end

  helper def shut_quietly(how)
    Primitive::Socket.shutdown(self, how)
  rescue SystemCallError
    nil
  end

  # The block gives what an error should call the address.
  helper def bind_to(sockaddr)
    error = Primitive::Socket.try_bind(self, sockaddr)
    error.zero? ? 0 : raise(SystemCallError.new("bind(2) for #{yield}", error))
  end

  # The block gives what an error should call the address.
  helper def connect_within(sockaddr, seconds)
    # Nothing announces that a UNIX server has room again.
    sleep 0.005 while (error = Primitive::Socket.try_connect(self, sockaddr)) == Errno::EAGAIN::Errno && address_family == Socket::AF_UNIX
    if error == Errno::EINPROGRESS::Errno || error == Errno::EINTR::Errno
      seconds ? wait_writable(seconds) || raise(IO::TimeoutError, "Connect timed out!") : Primitive::Socket.wait(self, IO::WRITABLE)
      error = Primitive::Socket.option(self, Socket::SOL_SOCKET, Socket::SO_ERROR).unpack1("i")
    end
    error.zero? ? 0 : raise(SystemCallError.new("connect(2) for #{yield}", error))
  end

  # The next connection, as an instance of `kind`, and its peer's packed address.
  helper def next_connection(kind)
    client = kind.allocate
    peer = nil
    until peer
      Primitive::Socket.wait(self, IO::READABLE)
      peer = Primitive::Socket.accept(self, client)
    end
    [client.finish_opening, peer]
  end

  # The same, or nil if none is waiting.
  helper def waiting_connection(kind)
    Primitive::IO.make_nonblocking(self)
    client = kind.allocate
    peer = Primitive::Socket.accept(self, client)
    [client.finish_opening, peer] if peer
  end

  # Gives up the descriptor, and answers it.
  helper def disown
    self.autoclose = false
    descriptor = fileno
    close
    descriptor
  end

  helper def transmit(call, data, flags, *envelope)
    flush
    until (count = Primitive::Socket.try_send(self, call, data, flags, *envelope))
      Primitive::Socket.wait(self, IO::WRITABLE)
    end
    count
  end

  helper def envelope(destination, controls)
    controls = controls.map do |control|
      parts = Array.try_convert(control) || [control.level, control.type, control.data]
      raise ArgumentError, "an element of controls should be [level, type, data] array" unless parts.size == 3

      level = Primitive::Socket.to_level(address_family, parts[0])
      [level, Primitive::Socket.to_control_type(address_family, level, parts[1]), parts[2]]
    end
    [destination && Primitive::Socket.to_sockaddr(destination), *controls]
  end

  helper def check_unbuffered(call)
    raise IOError, "#{call} for buffered IO" if Primitive::Socket.buffered(self) > 0
  end

  # Waits and repeats until the block has received something.
  helper def receiving(flags)
    until (received = yield)
      Primitive::Socket.wait(self, Primitive.to_long(flags || 0).anybits?(Socket::MSG_OOB) ? IO::PRIORITY : IO::READABLE)
    end
    received
  end

  # A datagram may be empty, but on a connection nothing means the end.
  helper def end_of_stream?(data) = data.empty? && socket_type != Socket::SOCK_DGRAM

  helper def deliver(data, buffer)
    at_end = end_of_stream?(data)
    data = Primitive::IO.read_into(buffer) { data } if buffer
    data unless at_end
  end

  # The data, and what the block makes of the sender's packed address.
  helper def receive_from(length, flags, buffer)
    check_unbuffered("recv")
    data, sender = receiving(flags) { Primitive::Socket.try_receive_message(self, "recvfrom(2)", length, flags || 0, 0) }
    [data, yield(sender)] if (data = deliver(data, buffer))
  end

  helper def receive_from_nonblock(length, flags, buffer, raises)
    check_unbuffered("recvfrom")
    data, sender = Primitive::Socket.try_receive_message(self, "recvfrom(2)", length, flags || 0, 0)
    return would_block(:wait_readable, "recvfrom(2)", raises) unless data

    [data, yield(sender)] if (data = deliver(data, buffer))
  end

  helper def next_message(length, flags, control_length)
    check_unbuffered("recvmsg")
    Primitive::Socket.try_receive_message(self, "recvmsg(2)", length || room_for_message, flags || 0, control_length || 8192)
  end

  # IP limits a datagram's size. On a UNIX socket only the sender's buffer does, so the next one is measured.
  helper def room_for_message
    room = 65_536
    return room if address_family != Socket::AF_UNIX || socket_type == Socket::SOCK_STREAM

    room *= 4 while Primitive::Socket.try_receive(self, "recvmsg(2)", room, Socket::MSG_PEEK)&.bytesize == room
    room
  end

  helper def open_message((data, sender, flags, controls), keeps_rights)
    controls = controls.map { |control| Socket::AncillaryData.new(address_family, *control).settle_rights(keeps_rights) }
    [data, addrinfo_for(sender), flags, *controls] unless controls.empty? && end_of_stream?(data)
  end
end

module Primitive::Socket
  def self.mode = @mode ||= Primitive::Mode.new("r+b")

  def self.pair(kind, family, type, protocol)
    ends = [kind.allocate, kind.allocate]
    open_pair(*ends, to_family(family), to_type(type), protocol || 0)
    ends.each { it.finish_opening }
    return ends unless block_given?

    begin
      yield ends
    ensure
      ends.each { Primitive::IO.close_quietly(it) }
    end
  end
end
