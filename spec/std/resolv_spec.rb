require_relative "../helper"
require "resolv"
require "tempfile"

IN = Resolv::DNS::Resource::IN
Message = Resolv::DNS::Message
def domain(text) = Resolv::DNS::Name.create(text)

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
  ["", "\5ab", "\xC0\x0C", "\1a\xC0\x0C", "\x40", "#{"\x3F#{"a" * 63}" * 4}\0\0\1\0\1"].each do |question|
    assert_raises(Resolv::DNS::DecodeError) { Message.decode(header + question.b) }
  end
end
