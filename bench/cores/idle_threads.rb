# Round trips between two threads, alone and then beside idle ones that each wait for a connection of their own.
require "socket"

IDLE = Integer(ARGV.first || 10_000)
ROUNDS = 20_000

def microseconds_per_round
  near, far = UNIXSocket.pair
  echo = Thread.new { far.write(far.readpartial(16)) until far.eof? }
  start = Process.clock_gettime(Process::CLOCK_PROCESS_CPUTIME_ID)
  ROUNDS.times { near.write("ping") && near.readpartial(16) }
  (Process.clock_gettime(Process::CLOCK_PROCESS_CPUTIME_ID) - start) / ROUNDS * 1e6
ensure
  near.close
  echo.join
end

Process.setrlimit(:NOFILE, Process.getrlimit(:NOFILE).last)
alone = microseconds_per_round
idle = Array.new(IDLE / 2) { UNIXSocket.pair }.flatten.map { |socket| Thread.new { socket.read(1) } }
Thread.pass until idle.all?(&:stop?)
crowded = microseconds_per_round
puts format("A round trip takes %.1f µs alone, and %.2f times that beside %d idle threads", alone, crowded / alone, IDLE)
