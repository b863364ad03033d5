require_relative "../helper"
require_relative "../std/net/scripted_server"
require "net/http"

def get_from(answer, &block) = ScriptedServer.run(answer) { _1.session { |http| http.get("/", &block) } }

spec "endless short fields and endless interim replies are cut off" do
  ["HTTP/1.1 200 OK\r\n#{"A: b\r\n" * 200_000}", "HTTP/1.1 100 Continue\r\n\r\n" * 2_000].each do |bytes|
    assert_raises(Net::HTTPBadResponse) { get_from(bytes) }
  end
end

spec "a highly compressed body is streamed in small pieces" do
  sizes = []
  get_from(ScriptedServer.reply(Zlib.gzip("\0" * 20_000_000), "Content-Encoding": "gzip")) { sizes << _1.bytesize }
  assert_equal [20_000_000, true], [sizes.sum, sizes.max <= 1 << 20]
end
