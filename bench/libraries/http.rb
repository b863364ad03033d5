# Times Net::HTTP against a server in another process. Prints the client's processor seconds for each job.
require "net/http"
require "rbconfig"

SERVER = <<~'RUBY'.freeze
  require "socket"
  head = "HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\nCache-Control: no-store\r\nServer: bench\r\n"
  replies = {
    "/small" => "#{head}Content-Length: 200\r\n\r\n#{"x" * 200}",
    "/large" => "#{head}Content-Length: 4000000\r\n\r\n#{"x" * 4_000_000}",
    "/chunked" => "#{head}Transfer-Encoding: chunked\r\n\r\n#{"100\r\n#{"x" * 256}\r\n" * 500}0\r\n\r\n"
  }
  listener = TCPServer.new("127.0.0.1", 0)
  puts listener.addr[1]
  $stdout.flush
  client = listener.accept
  while (request = client.gets("\r\n\r\n"))
    client.write(replies.fetch(request.split[1]))
  end
RUBY

IO.popen([RbConfig.ruby, "-e", SERVER]) do |server|
  Net::HTTP.start("127.0.0.1", Integer(server.gets), nil) do |http|
    { "/small" => 5_000, "/large" => 50, "/chunked" => 200 }.each do |path, rounds|
      start = Process.clock_gettime(Process::CLOCK_PROCESS_CPUTIME_ID)
      rounds.times { http.get(path).body }
      puts format("%-16s %.4f s", "get #{path}", Process.clock_gettime(Process::CLOCK_PROCESS_CPUTIME_ID) - start)
    end
  end
end
