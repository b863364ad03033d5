# Two Ractors beside two processes, and what a large collection in one Ractor does to another.

require "rbconfig"

CHURN = "kept = Array.new(50_000); 30_000_000.times { |number| kept[number % 50_000] = [number, [number]] }".freeze

def now = Process.clock_gettime(Process::CLOCK_MONOTONIC)

def seconds
  start = now
  yield
  now - start
end

def best_of_five(&block) = Array.new(5) { seconds(&block) }.min

def longest_gap(duration)
  longest, last = 0, now
  finish = last + duration
  while last < finish
    Array.new(10) { |number| number.to_s }
    previous, last = last, now
    longest = [longest, last - previous].max
  end
  longest
end

Warning[:experimental] = false
ractors = best_of_five { Array.new(2) { Ractor.new { eval(CHURN) && nil } }.each(&:join) } # rubocop:disable Security/Eval
processes = best_of_five { Array.new(2) { spawn(RbConfig.ruby, "-e", CHURN) }.each { |pid| Process.wait(pid) } }
puts format("two Ractors %.2f s, two processes %.2f s: %.2f times as long", ractors, processes, ractors / processes)

ready = Ractor::Port.new
collector = Ractor.new(ready) do |port|
  live = Array.new(10_000_000) { Object.new }
  port << :ready
  [Array.new(10) { seconds { GC.start } }.min, live.size]
end
ready.receive
gap = longest_gap(0.5)
puts format("a collection takes %.1f ms in one Ractor; the longest stall in the other is %.1f ms", collector.value[0] * 1000, gap * 1000)
