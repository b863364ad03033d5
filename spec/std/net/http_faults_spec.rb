require_relative "../../helper"
require_relative "scripted_server"
require "net/http"

OK = "HTTP/1.1 200 OK\r\n".freeze
CHUNKED = "#{OK}Transfer-Encoding: chunked\r\n\r\n".freeze

def reply(...) = ScriptedServer.reply(...)
def last(bytes) = ScriptedServer.last(bytes)
def get_from(answer, **options) = ScriptedServer.run(answer) { _1.session(max_retries: 0, **options) { |http| http.get("/") } }

def endless(start, piece)
  proc do |socket|
    socket.write(start)
    loop { socket.write(piece) }
  end
end

spec "a reply that comes a byte at a time is whole" do
  trickle = proc { |socket| "#{CHUNKED}2\r\nab\r\n0\r\n\r\n".each_char { socket.write(_1).then { Thread.pass } } }
  assert_equal "ab", get_from(trickle).body
end

spec "a peer that is silent, gone or half closed gives its own error" do
  assert_raises(Net::ReadTimeout) { get_from("", read_timeout: 0.02) }
  assert_raises(Net::ReadTimeout) { get_from("#{OK}Content-Length: 2\r\n\r\na", read_timeout: 0.02) }
  assert_raises(EOFError) { get_from(proc(&:close_write)) }
  assert_raises(EOFError) { get_from(last("#{CHUNKED}5\r\nab")) }
  reset = proc { |socket| socket.setsockopt(Socket::SOL_SOCKET, Socket::SO_LINGER, [1, 0].pack("ii")).then { socket.close } }
  assert_raises(Errno::ECONNRESET) { get_from(reset) }
  port = ScriptedServer.run(&:port)
  assert_raises(Errno::ECONNREFUSED, /Failed to open TCP connection to 127.0.0.1:#{port}/) { Net::HTTP.start("127.0.0.1", port) }
end

spec "a short body is an error when ignore_eof is off" do
  short = last("#{OK}Content-Length: 5\r\n\r\nab")
  assert_equal "ab", get_from(short).body
  assert_raises(EOFError) { get_from(short, ignore_eof: false) }
end

spec "a malformed reply is a bad response" do
  ["SSH-2.0\r\n", "#{OK}no colon\r\n\r\n", "#{OK}A: b\rc\r\n\r\n", "#{CHUNKED}size\r\n", "#{CHUNKED}1\r\nab\r\n"].each do |bytes|
    assert_raises(Net::HTTPBadResponse) { get_from(bytes) }
  end
  assert_raises(Net::HTTPHeaderSyntaxError) { get_from("#{OK}Content-Length: many\r\n\r\n") }
end

spec "an endless line, header or trailer is cut off" do
  field = "A: #{"b" * 60_000}\r\n"
  [["", "x" * 60_000], [OK, "x" * 60_000], [OK, field], [CHUNKED, "0" * 60_000], ["#{CHUNKED}0\r\n", field]].each do |start, piece|
    assert_raises(Net::HTTPBadResponse) { get_from(endless(start, piece)) }
  end
end

spec "broken gzip is Zlib's error" do
  assert_raises(Zlib::DataError) { get_from(reply("not gzip", "Content-Encoding": "gzip")) }
  assert_raises(Zlib::BufError) { get_from(reply(Zlib.gzip("text")[0..-3], "Content-Encoding": "gzip")) }
end

spec "a GET is sent again after a hang-up, and a POST is not" do
  ScriptedServer.run(last(""), reply("second"), last("")) do |server|
    server.session do |http|
      assert_equal "second", http.get("/").body
      assert_raises(EOFError) { http.post("/", "") }
    end
    assert_equal %w[GET GET POST], server.requests.map { _1[/\w+/] }
  end
end

spec "the rest of an abandoned body is not taken for the next reply" do
  ScriptedServer.run("#{OK}Content-Length: 99\r\n\r\nsome", reply("next")) do |server|
    server.session do |http|
      http.request_get("/") { |response| response.read_body { break } }
      assert_equal ["next", 2], [http.post("/", "").body, server.connections]
    end
  end
end

spec "bytes beyond the declared length are not taken for the next reply" do
  ScriptedServer.run("#{OK}Content-Length: 1\r\n\r\na#{reply("forged")}", reply("next")) do |server|
    assert_equal %w[a next], (server.session { |http| Array.new(2) { http.post("/", "").body } })
  end
end

spec "CR and LF are refused wherever a program's text goes" do
  ScriptedServer.run do |server|
    server.session do |http|
      ["a\rb", "a\nb"].each do |text|
        assert_raises(ArgumentError) { http.get("/#{text}") }
        assert_raises(ArgumentError) { http.send_request(text, "/") }
        assert_raises(ArgumentError) { http.get("/", text => "value") }
        assert_raises(ArgumentError) { http.get("/", "Name" => text) }
        assert_raises(ArgumentError) { Net::HTTP::Get.new("/").add_field("Name", ["fine", text]) }
        assert_raises(ArgumentError) { Net::HTTP::Get.new("/").set_content_type("text/plain", "charset" => text) }
      end
    end
    assert_equal [], server.requests
  end
end
