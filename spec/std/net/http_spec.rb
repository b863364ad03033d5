require_relative "../../helper"
require_relative "scripted_server"
require "net/http"
require "stringio"

def reply(...) = ScriptedServer.reply(...)

spec "one connection carries sized, chunked and empty replies" do
  chunked = "HTTP/1.1 103 Hints\r\n\r\nHTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2;x\r\nab\r\n1\r\nc\r\n0\r\nA: b\r\n\r\n"
  ScriptedServer.run(reply("one", "X-Long": "a\r\n b"), chunked, "HTTP/1.1 204 No Content\r\n\r\n") do |server|
    first, second, third = server.session { |http| Array.new(3) { http.get("/") } }
    assert_equal ["one", "a b", "abc", nil], [first.body, first["x-long"], second.body, third.body]
    assert_equal [Net::HTTPNoContent, 1], [third.class, server.connections]
    assert server.requests[0].match?(%r{\AGET / HTTP/1.1\r\n.*Host: 127.0.0.1:#{server.port}\r\n}m)
  end
end

spec "compressed bodies are inflated, unless the program chose the encodings" do
  packed = Zlib.gzip("ab" * 20_000)
  ScriptedServer.run(*[reply(packed, "Content-Encoding": "gzip")] * 3) do |server|
    server.session do |http|
      assert_equal Encoding::BINARY, http.get("/").body.encoding
      assert_equal ["ab" * 20_000, 40_000, nil], http.get("/").then { [_1.body, _1.content_length, _1["content-encoding"]] }
      assert_equal packed, http.get("/", "Accept-Encoding" => "gzip").body
    end
  end
end

spec "a body can take the encoding that the reply names" do
  ScriptedServer.run(reply("<meta charset='euc-jp'>", "Content-Type": "text/html")) do |server|
    assert_equal Encoding::EUC_JP, server.session(response_body_encoding: true) { _1.get("/").body.encoding }
  end
end

spec "forms, streams and credentials are sent" do
  ScriptedServer.run(*[reply("")] * 3) do |server|
    Net::HTTP.post_form(URI(server.url.sub("//", "//ann:pw@")), "a b" => "&")
    server.session do |http|
      http.request(Net::HTTP::Put.new("/", "Transfer-Encoding" => "chunked").tap { _1.body_stream = StringIO.new("abc") })
      fields = [["n\r\nX: 1", 7], ["f", StringIO.new("data"), { filename: 'a"b' }]]
      http.request(Net::HTTP::Post.new("/").tap { _1.set_form(fields, "multipart/form-data", boundary: "B") })
    end
    assert server.requests[0].include?("Authorization: Basic YW5uOnB3\r\n")
    assert_equal ["a+b=%26", "3\r\nabc\r\n0\r\n\r\n", <<~BODY.gsub("\n", "\r\n")], server.requests.map { _1.split("\r\n\r\n", 2).last }
      --B
      Content-Disposition: form-data; name="n%0D%0AX: 1"

      7
      --B
      Content-Disposition: form-data; name="f"; filename="a\\"b"
      Content-Type: application/octet-stream

      data
      --B--
    BODY
  end
end

spec "a body waits for 100 Continue, and isn't sent after a refusal" do
  accept = proc { |socket| socket.write("HTTP/1.1 100 Continue\r\n\r\n").then { socket.write(reply(socket.read(4))) } }
  ScriptedServer.run(accept, reply("", status: "403 Forbidden")) do |server|
    answers = server.session { |http| Array.new(2) { http.post("/", "data", "Expect" => "100-continue") } }
    assert_equal [%w[200 data], ["403", ""]], answers.map { [_1.code, _1.body] }
    assert_raises(Net::HTTPClientException, '403 "Forbidden"') { answers.last.value }
  end
end

spec "a proxy is given the whole URI" do
  ScriptedServer.run(reply("relayed")) do |proxy|
    through = Net::HTTP.Proxy("127.0.0.1", proxy.port, "ann", "pw")
    assert_equal "relayed", through.get("127.0.0.1", "/a", 81)
    assert_equal ["GET http://127.0.0.1:81/a HTTP/1.1"], proxy.requests.map { _1[/.*(?=\r)/] }
    assert proxy.requests.all?(/Proxy-Authorization: Basic YW5uOnB3\r/)
  end
end

spec "find_proxy reads the environment, but not a CGI client's header" do
  uri = URI("http://192.0.2.1/")
  assert_equal 3128, uri.find_proxy("http_proxy" => "http://127.0.0.1:3128").port
  assert_equal nil, uri.find_proxy("http_proxy" => "http://127.0.0.1:3128", "no_proxy" => "a.test, 192.0.2.0/24")
  assert_equal nil, uri.find_proxy("HTTP_PROXY" => "http://127.0.0.1:3128", "REQUEST_METHOD" => "GET")
end

spec "ranges and content types are written and read" do
  request = Net::HTTP::Get.new("/")
  request.range = 10...20
  request.set_content_type("text/csv", "header" => "present")
  assert_equal ["bytes=10-19", [10..19]], [request["Range"], request.range]
  assert_equal ["text/csv", { "header" => "present" }], [request.content_type, request.type_params]
end
