require_relative "../../helper"
require_relative "scripted_server"
require "net/https"
require "open-uri"

CERTIFICATES = File.expand_path("../certificates", __dir__)
AUTHORITY = "#{CERTIFICATES}/authority.pem".freeze
TRUSTING = { use_ssl: true, ca_file: AUTHORITY }.freeze
SECRET = ScriptedServer.reply("secret")

def serving(certificate, *replies, &block)
  context = OpenSSL::SSL::SSLContext.new
  context.cert = OpenSSL::X509::Certificate.new(File.read("#{CERTIFICATES}/#{certificate}.pem"))
  context.key = OpenSSL::PKey.read(File.read("#{CERTIFICATES}/leaf.key"))
  ScriptedServer.run(*replies, tls: context, &block)
end

spec "a trusted server is reached by its address or its name, on one connection" do
  serving("server", *[SECRET] * 4) do |server|
    bodies = server.session(**TRUSTING) { |http| Array.new(2) { http.post("/", "x").body } }
    assert_equal [%w[secret secret], 1], [bodies, server.connections]
    assert_equal "secret", Net::HTTP.start("localhost", server.port, nil, ipaddr: "127.0.0.1", **TRUSTING) { _1.get("/").body }
    assert_equal "secret", URI(server.url).read(ssl_ca_cert: AUTHORITY)
  end
end

spec "an untrusted, an expired and a misnamed certificate are refused before anything is sent" do
  { "self_signed" => /self.signed/, "expired" => /expired/, "misnamed" => /hostname/ }.each do |certificate, reason|
    serving(certificate, SECRET) do |server|
      %w[127.0.0.1 localhost].each do |host|
        assert_raises(OpenSSL::SSL::SSLError, reason) do
          Net::HTTP.start(host, server.port, nil, ipaddr: "127.0.0.1", **TRUSTING) { _1.get("/") }
        end
      end
      assert_equal [], server.requests
    end
  end
end

spec "the checks are on by default, and a session from without them is not resumed" do
  serving("self_signed", SECRET) do |server|
    assert_raises(OpenSSL::SSL::SSLError) { Net::HTTP.get(URI(server.url)) }
    http = Net::HTTP.new("127.0.0.1", server.port, nil)
    http.use_ssl = true
    http.verify_mode = OpenSSL::SSL::VERIFY_NONE
    assert_equal "secret", http.get("/").body
    http.verify_mode = nil
    assert_raises(OpenSSL::SSL::SSLError) { http.get("/") }
  end
end

spec "a silent handshake is an OpenTimeout" do
  TCPServer.open("127.0.0.1", 0) do |listener|
    assert_raises(Net::OpenTimeout) { Net::HTTP.start("127.0.0.1", listener.addr[1], nil, open_timeout: 0.05, **TRUSTING) }
  end
end

spec "a proxy carries a tunnel, and alone sees its credentials" do
  serving("server", SECRET) do |server|
    tunnel = proc do |client|
      client.write("HTTP/1.1 200 Open\r\n\r\n")
      TCPSocket.open("127.0.0.1", server.port) do |upstream|
        copier = Thread.new { IO.copy_stream(client, upstream) }
        IO.copy_stream(upstream, client)
      ensure
        copier.kill.join
      end
    end
    ScriptedServer.run(ScriptedServer.reply("", status: "407 Who"), tunnel) do |proxy|
      through = Net::HTTP.Proxy("127.0.0.1", proxy.port, "ann", "pw")
      assert_raises(Net::HTTPClientException) { through.start("127.0.0.1", server.port, TRUSTING) }
      assert_equal "secret", through.start("127.0.0.1", server.port, TRUSTING) { _1.get("/").body }
      assert proxy.requests.all?(%r{\ACONNECT 127.0.0.1:#{server.port} HTTP/1.1\r.*Proxy-Authorization: Basic YW5uOnB3}m)
      refute server.requests[0].include?("Proxy-Authorization")
    end
  end
end

spec "open-uri follows no redirect from https to http" do
  serving("server", ScriptedServer.reply("", status: "302 Found", Location: "http://127.0.0.1/")) do |server|
    assert_raises(RuntimeError, /redirection forbidden/) { URI.open(server.url, ssl_ca_cert: AUTHORITY) }
  end
end
