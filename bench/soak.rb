# A mixed workload that should run in flat memory for as long as it is asked to.
#
#   balas bench/soak.rb [MINUTES]
#
# It prints the resident memory after each tenth of the time, and fails if the last half's peak is more than
# a tenth above the first half's.

require "json"
require "weakref"

class Session
  attr_reader :notes

  def self.finalizer(counts) = proc { counts[:finalized] += 1 }

  def initialize(number, counts)
    @notes = Array.new(number % 200) { |index| "note #{index} " * (index % 90) }
    ObjectSpace.define_finalizer(self, Session.finalizer(counts))
  end
end

def now = Process.clock_gettime(Process::CLOCK_MONOTONIC)

def resident_megabytes = File.read("/proc/self/status")[/VmRSS:\s*(\d+)/, 1].to_i / 1024.0

def use_threads(round, sessions, counts)
  jobs = SizedQueue.new(8)
  workers = Array.new(3) do
    Thread.new do
      while (number = jobs.pop)
        sessions[number % 2000] = Session.new(number, counts)
      end
    end
  end
  60.times { |index| jobs << round * 60 + index }
  jobs.close
  workers.each(&:join)
end

def use_fibers
  finished = Array.new(20) { |size| Fiber.new { Array.new(size) { Fiber.yield }.size } }
  finished.each { |fiber| fiber.resume while fiber.alive? }
  abandoned = Enumerator.produce("a", &:succ)
  30.times { abandoned.next }
end

def use_eval(round)
  source = "Class.new { def answer = #{round} + [1, 2].sum { |number| number * 2 } }.new.answer"
  raise "eval went wrong" unless eval(source) == round + 6 # rubocop:disable Security/Eval

  "symbol_#{round}".to_sym
  Regexp.new("pattern #{round}\\d+").match?("pattern")
end

def use_data(session)
  raise "a copy differs" unless JSON.parse(JSON.generate(Marshal.load(Marshal.dump(session.notes)))) == session.notes

  WeakRef.new(session.notes.dup)
end

start, tenth = now, Float(ARGV[0] || 20) * 6
sessions, counts = {}, Hash.new(0)
peaks = (1..10).map do |part|
  peak = 0
  while now < start + part * tenth
    round = counts[:rounds] += 1
    use_threads(round, sessions, counts)
    use_fibers
    use_eval(round)
    use_data(sessions[round * 60 % 2000])
    Ractor.new(round) { |number| number.to_s }.value if round % 50 == 0
    GC.compact if round % 100 == 0
    peak = [peak, resident_megabytes].max
  end
  puts format("%5.0f s: peak %6.1f MB, %d rounds, %d finalizers run, %d collections", now - start, peak, counts[:rounds], counts[:finalized], GC.count)
  $stdout.flush
  peak
end
abort "memory grew" if peaks.last(5).max > peaks.first(5).max * 1.1
