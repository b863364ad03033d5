# A small Rack application on WEBrick. It prints its port, and serves until it is stopped.
require "json"
require "rack"
require "webrick"

ITEMS = Array.new(20) { |id| { id:, name: "item #{id}", price: id * 1.25 } }

app = Rack::Builder.app do
  use Rack::ContentLength
  use Rack::ETag
  run(lambda do |env|
    wanted = Rack::Request.new(env).params.fetch("count").to_i
    [200, { "content-type" => "application/json" }, [JSON.generate(ITEMS.first(wanted))]]
  end)
end

# WEBrick writes a reply's head and body apart, so without TCP_NODELAY each reply would wait for an acknowledgement.
no_delay = ->(socket) { socket.setsockopt(Socket::IPPROTO_TCP, Socket::TCP_NODELAY, 1) }
server = WEBrick::HTTPServer.new(BindAddress: "127.0.0.1", Port: 0, AccessLog: [], Logger: WEBrick::Log.new(nil, 0), AcceptCallback: no_delay)
server.mount("/", Rack::Handler::WEBrick, app)
trap(:TERM) { server.shutdown }
puts server[:Port]
$stdout.flush
server.start
