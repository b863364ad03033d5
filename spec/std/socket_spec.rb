require_relative "../helper"
require "socket"
require "timeout"
require "tmpdir"

# Yields the two ends of a TCP connection.
def connected
  TCPServer.open("127.0.0.1", 0) do |server|
    TCPSocket.open("127.0.0.1", server.addr[1]) do |client|
      peer = server.accept
      yield client, peer
    ensure
      peer&.close
    end
  end
end

def until_asleep(thread) = thread.tap { Thread.pass until thread.stop? }

spec "a program's own autoload of a class changes nothing" do
  %i[Addrinfo UNIXServer].each { autoload it, "socket" }
  assert_equal [Object, UNIXSocket], [Addrinfo.superclass, UNIXServer.superclass]
end

spec "a TCP socket is an unbuffered binary IO" do
  connected do |client, peer|
    client.puts("héllo")
    assert_equal "héllo\n".b, peer.gets
    assert client.sync
    assert_equal client.addr, peer.peeraddr
    assert_equal "#<TCPSocket:fd #{client.fileno}, AF_INET, 127.0.0.1, #{client.addr[1]}>", client.inspect
  end
end

spec "a half-closed connection still carries the answer" do
  connected do |client, peer|
    client.write("question")
    client.close_write
    assert_raises(IOError, "not opened for writing") { client.write("more") }
    assert_equal "question", peer.read
    assert_equal nil, peer.recv(1)
    peer.write("answer")
    assert_equal "answer", client.readpartial(100)
    client.close_read
    assert client.closed?
  end
end

spec "a reset raises" do
  connected do |client, peer|
    peer.setsockopt(Socket::Option.linger(true, 0))
    peer.close
    assert_raises(Errno::ECONNRESET) { client.read(1) }
    assert_raises(Errno::EPIPE) { client.write("late") }
  end
end

spec "a refusal names the host and the port" do
  unheard = Addrinfo.tcp("127.0.0.1", 0).bind
  port = unheard.local_address.ip_port
  assert_raises(Errno::ECONNREFUSED, %(Connection refused - connect(2) for "127.0.0.1" port #{port})) { TCPSocket.new("127.0.0.1", port) }
  assert_raises(Errno::ECONNREFUSED, "Connection refused - connect(2) for 127.0.0.1:#{port}") { Socket.tcp("127.0.0.1", port) }
  unheard.close
end

spec "the non-blocking calls say what to wait for" do
  connected do |client, peer|
    assert_raises(IO::EAGAINWaitReadable) { peer.read_nonblock(1) }
    assert_equal :wait_readable, peer.recv_nonblock(1, exception: false)
    assert_equal 2, client.write_nonblock("hi")
    assert_equal [[peer], [], []], IO.select([peer])
    assert_equal "hi", peer.read_nonblock(10)
    block = "x" * 1_000_000
    nil until client.write_nonblock(block, exception: false) == :wait_writable
    assert_raises(IO::EAGAINWaitWritable) { loop { client.write_nonblock(block) } }
  end
end

spec "a blocked call is woken by a timeout, by Thread#raise and by close" do
  server = TCPServer.new("127.0.0.1", 0)
  assert_raises(Timeout::Error) { Timeout.timeout(0.01) { server.accept } }
  waiters = Array.new(2) do
    until_asleep(Thread.new { assert_raises(StandardError) { server.accept } })
  end
  waiters.first.raise("enough")
  assert_equal "enough", waiters.first.value.message
  server.close
  assert_equal IOError, waiters.last.value.class
end

spec "IO#timeout limits each wait" do
  TCPServer.open("127.0.0.1", 0) do |server|
    server.timeout = 0.01
    assert_raises(IO::TimeoutError) { server.accept }
  end
  connected do |client, _|
    client.timeout = 0.01
    assert_raises(IO::TimeoutError) { client.recv(1) }
    assert_raises(IO::TimeoutError) { client.gets }
  end
end

spec "datagrams keep their bounds and their sender" do
  UDPSocket.open do |server|
    server.bind("127.0.0.1", 0)
    UDPSocket.open do |client|
      ["", "second"].each { client.send(it, 0, "127.0.0.1", server.addr[1]) }
      assert_equal "", server.recv(10)
      assert_equal ["sec", ["AF_INET", client.addr[1], "127.0.0.1", "127.0.0.1"]], server.recvfrom(3)
    end
  end
end

spec "a UNIX server has a path, which its block form removes" do
  Dir.mktmpdir do |folder|
    path = "#{folder}/door"
    Socket.unix_server_socket(path) do |server|
      UNIXSocket.open(path) { assert_equal ["AF_UNIX", path], it.peeraddr }
      assert_equal path, server.local_address.unix_path
    end
    refute File.exist?(path)
    assert_raises(Errno::ENOENT) { UNIXSocket.new(path) }
  end
end

spec "a UNIX socket carries descriptors" do
  UNIXSocket.pair do |one, other|
    IO.pipe do |reader, writer|
      writer.write("ab")
      one.send_io(reader)
      assert_equal "a", other.recv_io.sysread(1)
      one.sendmsg("note", 0, nil, Socket::AncillaryData.unix_rights(reader))
      note, _, _, rights = other.recvmsg(scm_rights: true)
      assert_equal %w[note b], [note, rights.unix_rights.first.sysread(1)]
    end
  end
end

spec "recvmsg takes a whole datagram of any size" do
  UNIXSocket.pair(:DGRAM) do |one, other|
    [one, other].each { |socket| %i[SNDBUF RCVBUF].each { socket.setsockopt(:SOCKET, it, 100_000) } }
    one.send("x" * 70_000, 0)
    assert_equal 70_000, other.recvmsg.first.bytesize
  end
end

spec "options are named by Symbols" do
  connected do |client, _|
    client.setsockopt(:TCP, :NODELAY, true)
    assert client.getsockopt(:TCP, :NODELAY).bool
    assert_equal "#<Socket::Option: INET SOCKET TYPE SOCK_STREAM>", client.getsockopt(:SOCKET, :TYPE).inspect
    assert_raises(SocketError, "unknown TCP level option name: FAST") { client.getsockopt(:TCP, :FAST) }
  end
end

spec "an Addrinfo describes itself, and survives Marshal" do
  address = Addrinfo.tcp("::1", 80)
  assert_equal "#<Addrinfo: [::1]:80 TCP>", Marshal.load(Marshal.dump(address)).inspect
  assert address.ipv6_loopback?
  assert Addrinfo.ip("172.20.0.1").ipv4_private?
  assert_equal [80, "::1"], Socket.unpack_sockaddr_in(address)
  assert_equal "#<Addrinfo: UNIX door SOCK_STREAM>", Addrinfo.unix("door").inspect
end

spec "a name is looked up" do
  assert_equal "#<Addrinfo: 127.0.0.1:80 TCP (localhost)>", Addrinfo.getaddrinfo("localhost", 80, :INET, :STREAM).first.inspect
  error = assert_raises(Socket::ResolutionError) { Addrinfo.getaddrinfo("localhost", 80, nil, nil, nil, Socket::AI_NUMERICHOST) }
  assert_equal Socket::EAI_NONAME, error.error_code
end

spec "a child that is forked during a lookup can make its own, and change the environment" do
  lookup = until_asleep(Thread.new { IPSocket.getaddress("localhost") })
  child = fork do
    ENV["CHANGED"] = IPSocket.getaddress("localhost")
    exit!(true)
  end
  assert Process.wait2(child).last.success?
  assert(Addrinfo.ip(lookup.value).then { it.ipv4_loopback? || it.ipv6_loopback? })
end

spec "malformed addresses are refused" do
  assert_raises(ArgumentError, "string contains null byte") { Addrinfo.ip("127.0.0.1\0") }
  assert_raises(ArgumentError, /too long unix socket path/) { Socket.sockaddr_un("a" * 200) }
  assert_raises(SocketError) { Addrinfo.new(Socket.sockaddr_in(1, "::1")[0, 9]).ip_address }
  assert_raises(TypeError) { Addrinfo.allocate.ip_port }
  assert_raises(ArgumentError, "sockaddr string too big") { Addrinfo.new("\1" * 2049) }
  assert Addrinfo.new("\xFE" * 16).inspect.match?(/\A#<Addrinfo: unknown address family \d+>\z/)
  Socket.open(:INET, :STREAM) { |socket| assert_raises(ArgumentError) { socket.bind("x" * 1000) } }
end
