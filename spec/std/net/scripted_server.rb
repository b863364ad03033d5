require "socket"

# A loopback server that gives each request the next of its replies. A reply is a String, or a Proc that takes the socket.
class ScriptedServer
  attr_reader :requests, :connections

  # With an SSLContext as `tls`, it speaks HTTPS.
  def self.run(*replies, tls: nil)
    server = new(replies, tls)
    yield server
  ensure
    server&.stop
  end

  def self.reply(body, status: "200 OK", **fields)
    head = { "Content-Length": body.bytesize, **fields }.map { |name, value| "#{name}: #{value}\r\n" }.join
    "HTTP/1.1 #{status}\r\n#{head}\r\n".b + body.b
  end

  # A reply after which the server hangs up.
  def self.last(bytes) = proc { |socket| socket.write(bytes).then { socket.close } }

  def initialize(replies, tls)
    @tls = tls
    @replies = replies
    @requests = []
    @connections = 0
    @listener = TCPServer.new("127.0.0.1", 0)
    @thread = Thread.new { accept until @listener.closed? }
  end

  def port = @listener.addr[1]
  def url(path = "/") = "http#{"s" if @tls}://127.0.0.1:#{port}#{path}"
  def session(**options, &block) = Net::HTTP.start("127.0.0.1", port, nil, options, &block)

  def stop
    @listener.close
    @thread.kill.join
  end

  private

  # Some clients hang up at any point, and `stop` closes the listener.
  def accept
    serve(@listener.accept)
  rescue Errno::EPIPE, Errno::ECONNRESET, IOError, *(OpenSSL::SSL::SSLError if @tls)
    nil
  end

  def serve(socket)
    @connections += 1
    socket = OpenSSL::SSL::SSLSocket.new(socket, @tls).tap { _1.sync_close = true }.accept if @tls
    while !socket.closed? && (head = socket.gets("\r\n\r\n"))
      @requests << (head + read_body(socket, head))
      reply = @replies.shift
      reply.is_a?(Proc) ? reply.call(socket) : socket.write(reply)
    end
  ensure
    socket.close
  end

  def read_body(socket, head)
    return "" if head.include?("Expect:")

    head.include?("Transfer-Encoding: chunked") ? socket.gets("0\r\n\r\n") : socket.read(head[/Content-Length: (\d+)/, 1].to_i)
  end
end
