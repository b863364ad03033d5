require_relative "../helper"
require "resolv"
require "tempfile"

IN = Resolv::DNS::Resource::IN
Message = Resolv::DNS::Message
def domain(text) = Resolv::DNS::Name.create(text)

ZONE = [
  ["web.shop.test.", IN::A.new("192.0.2.1")], ["web.shop.test.", IN::AAAA.new("2001:db8::1")],
  ["www.shop.test.", IN::CNAME.new(domain("web.shop.test."))], ["loop.test.", IN::CNAME.new(domain("loop.test."))],
  ["shop.test.", IN::MX.new(10, domain("mail.shop.test."))], ["long.test.", IN::TXT.new("a" * 255, "b" * 255)],
  ["1.2.0.192.in-addr.arpa.", IN::PTR.new(domain("web.shop.test."))]
].freeze

def reply_to(bytes)
  reply = Message.decode(bytes)
  name, = reply.question.first
  names = name == domain("www.shop.test.") ? [name, domain("web.shop.test.")] : [name]
  ZONE.each { |owner, data| reply.add_answer(owner, 60, data) if names.include?(domain(owner)) }
  reply.qr = 1
  reply.rcode = Resolv::DNS::RCode::NXDomain if reply.answer.empty?
  reply
end

# A UDP and a TCP socket with the same port.
def listening_pair
  tcp = TCPServer.new("127.0.0.1", 0)
  udp = UDPSocket.new
  udp.bind("127.0.0.1", tcp.addr[1])
  [udp, tcp]
rescue Errno::EADDRINUSE
  [udp, tcp].each(&:close)
  retry
end

# Each true reply comes after junk, and after a reply with another id.
def serve_udp(udp)
  loop do
    bytes, (_, port) = udp.recvfrom(512)
    reply = reply_to(bytes)
    reply.tc = 1 if reply.encode.bytesize > 512
    ["junk", Message.new(reply.id ^ 1).encode, reply.encode[0, 512]].each { udp.send(_1, 0, "127.0.0.1", port) }
  end
end

def serve_tcp(tcp)
  client = tcp.accept
  bytes = reply_to(client.read(client.read(2).unpack1("n"))).encode
  client.write([bytes.bytesize].pack("n"), bytes)
  client.close
end

def with_name_server
  udp, tcp = listening_pair
  threads = [Thread.new { serve_udp(udp) }, Thread.new { serve_tcp(tcp) }]
  Resolv::DNS.open(nameserver_port: [["127.0.0.1", tcp.addr[1]]], search: %w[other.test shop.test], ndots: 1, use_ipv6: true) { yield _1 }
ensure
  threads.each { _1.kill.join }
  [udp, tcp].each(&:close)
end

spec "addresses are recognised, read and written" do
  assert_equal [true, false, false, false], ["10.0.0.255", "10.0.0.256", "10.0.01.1", "10.0.0.1\n"].map { Resolv::IPv4::Regex.match?(_1) }
  assert_equal [true, true, true, false], ["::", "::ffff:1.2.3.4", "fe80::1%lo", "1:2"].map { Resolv::IPv6::Regex.match?(_1) }
  assert_equal %w[:: ::ffff:102:304 10::1 1:0:2::], %w[:: ::ffff:1.2.3.4 10:0:0:0:0:0:0:1 1:0:2::].map { Resolv::IPv6.create(_1).to_s }
  assert_equal "4.3.2.1.in-addr.arpa", Resolv::IPv4.create("1.2.3.4").to_name.to_s
  assert_raises(ArgumentError) { Resolv::IPv6.create("1:2:3:4:5::6:7:8:9") }
end

spec "names compare without case" do
  assert_equal domain("A.test."), domain("a.TEST.")
  refute domain("a.test") == domain("a.test.")
  assert_equal [true, false], %w[test a.test].map { domain("a.test").subdomain_of?(domain(_1)) }
end

spec "a hosts file answers in both directions" do
  Tempfile.create do |file|
    file.write("# none\n192.0.2.1 web www # old\n\n192.0.2.2 web\n")
    file.flush
    resolver = Resolv.new([Resolv::Hosts.new(file.path)])
    assert_equal [%w[192.0.2.2 192.0.2.1], %w[web www]], [resolver.getaddresses("web"), resolver.getnames("192.0.2.1")]
    assert_equal "192.0.2.9", resolver.getaddress("192.0.2.9")
    assert_raises(Resolv::ResolvError, "no address for old") { resolver.getaddress("old") }
  end
end

spec "resolv.conf gives the servers and the names to try" do
  Tempfile.create do |file|
    file.write("nameserver 127.0.0.1 ; ours\nsearch a.test\noptions rotate ndots:2\n")
    file.flush
    config = Resolv::DNS::Config.new(file.path).lazy_initialize
    assert_equal [["127.0.0.1", 53]], config.nameserver_port
    assert_equal [%w[x.y.a.test x.y], %w[x.y.z x.y.z.a.test]], %w[x.y x.y.z].map { config.generate_candidates(_1).map(&:to_s) }
  end
end

spec "a message is read as it was written, and may point back to a name" do
  message = Message.new(7)
  message.add_question("a.test.", IN::ANY)
  assert_equal "\0\7\0\0\0\1\0\0\0\0\0\0\1a\4test\0\0\xFF\0\1".b, message.encode
  pointing = message.encode.tap { _1[7] = "\1" } + "\xC0\x0C\0\2\0\1\0\0\0\5\0\4\1b\xC0\x0E".b
  assert_equal [[domain("a.test."), 5, IN::NS.new(domain("b.test."))]], Message.decode(pointing).answer
  message.add_answer("a.test.", 1, IN::SRV.new(1, 2, 3, "b.test."))
  message.add_additional("a.test.", 1, Resolv::DNS::Resource::Generic.create(999, 1).new("raw"))
  assert_equal message, Message.decode(message.encode)
end

spec "a broken message is a DecodeError" do
  header = [0, 0, 1, 0, 0, 0].pack("n*")
  ["", "\5ab", "\xC0\x0C", "\1a\xC0\x0C", "\x40", "#{"\1a" * 128}\0\0\1\0\1"].each do |question|
    assert_raises(Resolv::DNS::DecodeError) { Message.decode(header + question.b) }
  end
end

spec "a server is asked along the search list, through aliases, and by TCP for a long reply" do
  with_name_server do |dns|
    assert_equal %w[192.0.2.1 2001:db8::1], dns.getaddresses("www").map(&:to_s).sort
    assert_equal "web.shop.test", dns.getname("192.0.2.1").to_s
    assert_equal [10, "mail.shop.test", 60], dns.getresource("shop.test", IN::MX).then { [_1.preference, _1.exchange.to_s, _1.ttl] }
    assert_equal 510, dns.getresource("long.test.", IN::TXT).data.size
    assert_equal [], dns.getresources("loop.test.", IN::A)
    assert_raises(Resolv::ResolvError, "DNS result has no information for none.test.") { dns.getaddress("none.test.") }
  end
end

spec "a silent server gives nothing, or an error if that is asked for" do
  UDPSocket.open do |silent|
    silent.bind("127.0.0.1", 0)
    quiet, strict = [false, true].map do |raise_timeout_errors|
      Resolv::DNS.new(nameserver_port: [["127.0.0.1", silent.addr[1]]], raise_timeout_errors:).tap { _1.timeouts = 0.01 }
    end
    assert_equal [], quiet.getresources("a.test.", IN::A)
    assert_raises(Resolv::ResolvError) { strict.getresources("a.test.", IN::A) }
  end
end
