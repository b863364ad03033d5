# Resolv::DNS against a name server on the loopback address.

require_relative "../helper"
require "resolv"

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
