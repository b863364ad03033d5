# Sockets and `fork`, used at the worst moments. Every socket is one of a pair, or on the loopback address.
require_relative "../hostile/apart"

spec "absurd arguments to a socket are refused" do
  assert_outcomes <<~'TABLE'
    NoMemoryError|RangeError|ArgumentError|"a" require "socket"; a, b = UNIXSocket.pair; b << "a"; a.recv(2**40)
    NoMemoryError|RangeError|ArgumentError|"a" require "socket"; a, b = UNIXSocket.pair; b << "a"; a.recv(2**31 - 1, Socket::MSG_TRUNC)
    "a" require "socket"; a, b = UNIXSocket.pair; b << "a"; a.recvmsg(9, 0, 2**31 - 1)[0]
    Errno::ENOBUFS require "socket"; UNIXSocket.pair[0].sendmsg("a", 0, nil, [:SOCKET, :RIGHTS, "\0" * 9_000_000])
    Errno::EBADF require "socket"; UNIXSocket.pair[0].send_io(2**31 - 1)
    ArgumentError require "socket"; Addrinfo.new("\1" * 9999)
    ArgumentError require "socket"; Addrinfo.unix("a" * 9999)
    Errno::EBADF require "socket"; Socket.for_fd(2**31 - 1).recv(1)
    Errno::EMFILE require "socket"; Process.setrlimit(:NOFILE, 40); Array.new(99) { TCPServer.new("127.0.0.1", 0) }
  TABLE
end

spec "a socket or its buffer can change while a thread waits for it" do
  assert_outcomes <<~'TABLE'
    IOError require "socket"; a, _b = UNIXSocket.pair; Thread.new { a.close }; a.recvmsg
    IOError require "socket"; server = TCPServer.new("127.0.0.1", 0); Thread.new { server.close }; server.accept
    "b" require "socket"; a, b = UNIXSocket.pair; text = "a" * 9999; Thread.new { text.clear; GC.compact; b << "b" }; a.recv(9999, 0, text)
    FrozenError require "socket"; a, b = UNIXSocket.pair; text = +""; Thread.new { text.freeze; b << "b" }; a.recv(9, 0, text)
    4000000 require "socket"; a, b = UNIXSocket.pair; text = "a" * 4_000_000; reader = Thread.new { text.clear; GC.compact; b.read.count("a") }; a.write(text); a.close; reader.value
    NoMemoryError require "socket"; a, b = UNIXSocket.pair; GC.heap_limit = 20 << 20; fork { a.close; b.write("a" * 99_999) while true }; a.gets
    SystemStackError require "socket"; a, b = UNIXSocket.pair; again = -> { b.send("a", 0); a.recv(1); again.() }; again.()
  TABLE
end

spec "a child runs, collects and ends from wherever it was forked" do
  assert_outcomes <<~'TABLE'
    7 child = Enumerator.new { it << fork }.next or (GC.compact; exit!(7)); Process.wait2(child)[1].exitstatus
    7 child = nil; trap(:USR1) { child = fork { GC.start; exit!(7) } }; Process.kill(:USR1, $$); sleep 0.01 until child; Process.wait2(child)[1].exitstatus
    7 child = nil; hook = proc { child ||= fork { GC.compact; exit!(7) } }; 99.times { ObjectSpace.define_finalizer(+"", hook) }; GC.start; Process.wait2(child)[1].exitstatus
    7 child = nil; [3, 1, 2].sort_by { child ||= fork || 0; it }; (GC.start; exit!(7)) if child == 0; Process.wait2(child)[1].exitstatus
    1|7 Process.wait2(at_stack_end { fork { GC.start; exit!(7) } })[1].exitstatus
    7 kept = Array.new(900_000) { [it] }; GC.start(immediate_mark: false); Process.wait2(fork { GC.compact; exit!(kept[7][0]) })[1].exitstatus
    7 GC.stress = true; Process.wait2(Thread.new { fork { exit!(Thread.new { 7 }.value) } }.value)[1].exitstatus
    7 fibers = Array.new(9) { Fiber.new { Fiber.yield } }; 9.times { Thread.new { Fiber.new { sleep }.resume } }; Thread.pass; Process.wait2(fork { GC.compact; fibers.each(&:resume); exit!(7) })[1].exitstatus
    7 pipes = Array.new(40) { IO.pipe }; pipes.each { |(from)| Thread.new { from.getc } }; 20.times { sleep 0.001 }; Process.wait2(fork { Thread.new { pipes[0][1] << "aa" }; pipes[0][0].wait_readable(0.1); exit!(7) })[1].exitstatus
    7 Process.wait2(fork { exit!(Ractor.new { 7 }.value) })[1].exitstatus
    7 chain = ->(left) { left.zero? ? 7 : Process.wait2(fork { exit!(chain.(left - 1)) })[1].exitstatus }; chain.(30)
    Ractor::RemoteError Thread.report_on_exception = false; Ractor.new { fork {} }.join
  TABLE
end
