require_relative "../helper"
require "openssl"
require "socket"
require "timeout"

SSL = OpenSSL::SSL

def path_of(name) = "#{__dir__}/certificates/#{name}"
def certificate(name) = OpenSSL::X509::Certificate.new(File.read(path_of("#{name}.pem")))
def key(name) = OpenSSL::PKey.read(File.read(path_of("#{name}.key")))
def context(**settings) = SSL::SSLContext.new.tap { |made| settings.each { |name, value| made.public_send("#{name}=", value) } }
def serving(name, **settings) = context(cert: certificate(name), key: key("leaf"), **settings)
def verifying(**settings) = SSL::SSLContext.new.tap { it.set_params(ca_file: path_of("authority.pem"), **settings) }

# Yields the two ends of a connection, before their handshake.
def unconnected(server_context, client_context, host = "localhost")
  UNIXSocket.pair do |one, other|
    yield SSL::SSLSocket.new(one, client_context).tap { it.hostname = host }, SSL::SSLSocket.new(other, server_context)
  end
end

def connected(server_context = serving("server"), client_context = verifying, host: "localhost", session: nil)
  unconnected(server_context, client_context, host) do |client, server|
    client.session = session if session
    nil until [client.connect_nonblock(exception: false), server.accept_nonblock(exception: false)] == [client, server]
    yield client, server
  end
end

def assert_refused(reason, *contexts, **options)
  assert_raises(SSL::SSLError, reason) { connected(*contexts, **options) { nil } }
end

spec "a client fetches a page from a local server" do
  server = SSL::SSLServer.new(TCPServer.new("127.0.0.1", 0), serving("server"))
  thread = Thread.new do
    peer = server.accept
    peer.write("HTTP/1.0 200 OK\r\n\r\n", peer.gets("\r\n\r\n")[/\S+ \S+/])
    peer.close
  end
  client = SSL::SSLSocket.open("127.0.0.1", server.addr[1], context: verifying)
  client.hostname = "localhost"
  client.connect.print("GET /page HTTP/1.0\r\n\r\n")
  assert_equal "HTTP/1.0 200 OK\r\n\r\nGET /page", client.read
  assert_equal [certificate("server"), "TLSv1.3", 0], [client.peer_cert, client.ssl_version, client.verify_result]
  thread.join
  [client.io, server].each(&:close)
end

%i[TLS1_2 TLS1_3].each do |max_version|
  spec "#{max_version} refuses an untrusted, an expired and a wrong-name certificate" do
    assert_refused(/certificate verify failed \(self-signed certificate\)/, serving("self_signed"), verifying(max_version:))
    assert_refused(/certificate signature failure/, serving("forged"), verifying(max_version:))
    assert_refused(/certificate has expired/, serving("expired"), verifying(max_version:))
    assert_refused(/hostname mismatch/, serving("misnamed"), verifying(max_version:))
    assert_refused(/unsuitable certificate purpose/, serving("client"), verifying(max_version:))
  end

  spec "#{max_version} resumes a session" do
    server_context = serving("server")
    session = connected(server_context, verifying(max_version:)) do |client, server|
      refute client.session_reused?
      server.puts("the ticket comes before this")
      client.gets && client.session
    end
    connected(server_context, verifying(max_version:), session:) { |client, _| assert client.session_reused? }
  end
end

spec "a refused connection carries nothing, and stays refused" do
  unconnected(serving("expired"), verifying) do |client, server|
    client.connect_nonblock(exception: false)
    server.accept_nonblock(exception: false)
    2.times { assert_raises(SSL::SSLError, /expired/) { client.connect } }
    assert_raises(SSL::SSLError) { client.write("secret") }
    assert_equal :wait_readable, server.accept_nonblock(exception: false)
  end
end

spec "the system's roots are the default, and SSL_CERT_FILE replaces them" do
  ENV["SSL_CERT_DIR"] = nil
  ENV["SSL_CERT_FILE"] = path_of("authority.pem")
  connected(serving("server"), SSL::SSLContext.new.tap(&:set_params)) { |client, _| assert_equal 0, client.verify_result }
  assert_refused(/self-signed/, serving("self_signed"), SSL::SSLContext.new.tap(&:set_params))
end

spec "a chain needs its intermediate" do
  alone = { cert: certificate("chained"), key: key("rsa") }
  assert_refused(/unable to get local issuer certificate/, context(**alone))
  connected(context(**alone, extra_chain_cert: [certificate("intermediate")])) { |client, _| assert_equal 2, client.peer_cert_chain.size }
  assert_refused(/chain too long/, context(**alone, extra_chain_cert: [certificate("intermediate")]), verifying(verify_depth: 0))
end

spec "a trusted self-signed certificate and one of version 1 are accepted" do
  connected(serving("self_signed"), verifying(ca_file: path_of("self_signed.pem"))) { |client, _| assert client.peer_cert }
  connected(serving("version_1")) { |client, _| assert_equal 0, client.peer_cert.version }
  assert_refused(/certificate signature failure/, serving("forged_version_1"))
  assert_refused(/hostname mismatch/, serving("version_1"), host: "other.test")
end

spec "a name matches exactly, by one wildcard label, or as an address" do
  matches = ->(name, hosts) { hosts.select { SSL.verify_certificate_identity(certificate(name), it) } }
  assert_equal %w[a.other.test A.Other.Test], matches["misnamed", %w[a.other.test A.Other.Test other.test a.b.other.test .other.test localhost]]
  assert_equal %w[localhost 127.0.0.1], matches["server", ["localhost", "127.0.0.1", "127.0.0.2", "::1", "localhost.test", ""]]
end

spec "verification can be turned off, or overruled by a callback" do
  connected(serving("expired"), context) { |client, _| refute client.verify_result.zero? }
  forgives = ->(passed, result) { passed || result.error == OpenSSL::X509::V_ERR_CERT_HAS_EXPIRED }
  connected(serving("expired"), verifying(verify_callback: forgives)) { |client, _| assert_equal 10, client.verify_result }
  assert_refused(/certificate rejected/, serving("server"), verifying(verify_callback: ->(_, result) { result.error_depth > 0 }))
end

spec "a server can insist on a client's certificate" do
  strict = serving("server", verify_mode: SSL::VERIFY_PEER | SSL::VERIFY_FAIL_IF_NO_PEER_CERT, ca_file: path_of("authority.pem"))
  connected(strict, verifying(cert: certificate("client"), key: key("leaf"))) do |_, server|
    assert_equal "/CN=Test client", server.peer_cert.subject.to_s
  end
  assert_refused(/\ASSL_accept/, strict)
  assert_refused(/\ASSL_accept.*certificate verify failed/, strict, verifying(cert: certificate("forged"), key: key("leaf")))
end

spec "a server chooses its certificate by name, and a protocol" do
  chosen = serving("misnamed", alpn_select_cb: :last.to_proc)
  front = serving("server", servername_cb: proc { |_, name| chosen if name == "a.other.test" })
  connected(front, verifying(alpn_protocols: %w[h2 http/1.1]), host: "a.other.test") do |client, server|
    assert_equal %w[http/1.1 a.other.test], [client.alpn_protocol, server.hostname]
  end
end

spec "versions and cipher lists are honoured, or raise" do
  connected(serving("server"), verifying(max_version: :TLS1_2, ciphers: "HIGH:!AES256:!CHACHA20:!RC4")) do |client, _|
    assert_equal ["ECDHE-ECDSA-AES128-GCM-SHA256", "TLSv1.2", 128, 128], client.cipher
  end
  assert_refused(/no protocols available/, serving("server"), verifying(max_version: :TLS1_1))
  assert_raises(SSL::SSLError, /no cipher match/) { context(ciphers: "RC4-MD5") }
  assert_raises(NotImplementedError) { context(client_cert_cb: proc {}) }
  assert_raises(SSL::SSLError, /key values mismatch/) { context(cert: certificate("server"), key: key("rsa")).setup }
end

spec "a context in use can't be changed, or copied and changed" do
  used = verifying.tap(&:setup)
  assert_raises(FrozenError) { used.verify_mode = SSL::VERIFY_NONE }
  assert_raises(NoMethodError) { used.dup }
end

spec "what hasn't been asked for stays where IO.select sees it" do
  connected do |client, server|
    assert_raises(SSL::SSLErrorWaitReadable) { server.read_nonblock(1) }
    %w[one two].each { client.write(it) }
    assert_equal ["on", 1, "e"], [server.read_nonblock(2), server.pending, server.readpartial(9)]
    assert_equal [[server], [], []], IO.select([server], nil, nil, 0)
  end
end

spec "a write that has to wait is offered again" do
  connected do |client, server|
    block = "x" * 16_384
    sent = 0
    sent += block.size until client.write_nonblock(block, exception: false) == :wait_writable
    assert_equal sent, server.read(sent).size
    assert_equal block.size, client.write_nonblock(block)
    client.close
    assert_equal block, server.read
  end
end

spec "a cut connection, a silent peer and a plain one each raise" do
  connected do |client, server|
    assert_raises(Timeout::Error) { Timeout.timeout(0.01) { server.gets } }
    client.io.close_write
    assert_raises(SSL::SSLError, /unexpected eof/) { server.gets }
  end
  unconnected(serving("server"), context) do |client, server|
    client.io.write("GET / HTTP/1.0\r\n\r\n")
    assert_raises(SSL::SSLError, /\ASSL_accept/) { server.accept }
  end
end

spec "certificates and keys are read from PEM and DER" do
  server = certificate("server")
  assert_equal File.read(path_of("server.pem")), OpenSSL::X509::Certificate.new(server.to_der).to_pem
  assert_equal ["CN=Test authority", Time.utc(2999)], [server.issuer.to_utf8, server.not_after]
  assert server.to_text.include?("Not After : Jan  1 00:00:00 2999 GMT\n        Subject: CN=localhost\n")
  assert_equal "DNS:localhost, IP Address:127.0.0.1", server.extensions.find { it.oid == "subjectAltName" }.value
  %w[leaf rsa].each { assert_equal File.read(path_of("#{it}.key")), OpenSSL::PKey.read(key(it).to_der).to_pem }
  assert_equal [OpenSSL::PKey::EC, true], [server.public_key.class, server.check_private_key(key("leaf"))]
  assert_raises(OpenSSL::X509::CertificateError) { OpenSSL::X509::Certificate.new(server.to_der.chop) }
  assert_raises(OpenSSL::PKey::PKeyError) { OpenSSL::PKey::RSA.new(key("leaf").to_pem) }
end

spec "a store verifies at the time that it is given" do
  store = OpenSSL::X509::Store.new.add_cert(certificate("authority"))
  assert_equal [false, "certificate has expired"], [store.verify(certificate("expired")), store.error_string]
  store.time = Time.utc(2000, 6)
  assert_equal [true, 2], [store.verify(certificate("expired")), store.chain.size]
end
