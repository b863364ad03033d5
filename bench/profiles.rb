# What the profilers cost: the processor time of each program with a profile, over its time without one.
#
#   balas bench/profiles.rb [RUNS [PROGRAM ...]]
#
# The three ways are run in turn, and each one's least time counts. It includes the profiler's thread, and writing the page.
require "rbconfig"
require "tmpdir"

RUNS = Integer(ARGV.shift || 5)
USUAL = %w[apps/emulator apps/json apps/template apps/text apps/tokenizer heap/short_lived heap/strings heap/trees].freeze
PROGRAMS = ARGV.empty? ? USUAL.map { |name| File.join(__dir__, "#{name}.rb") } : ARGV

def children_seconds = Process.times.then { |times| times.cutime + times.cstime }

def processor_seconds(*arguments)
  before = children_seconds
  system(RbConfig.ruby, *arguments, out: File::NULL, exception: true)
  children_seconds - before
end

puts format("%-16s %9s %10s %22s", "", "plain", "--profile", "--profile-allocations")
ratios = Dir.mktmpdir do |folder|
  ways = [[], ["--profile", "#{folder}/time.html"], ["--profile-allocations", "#{folder}/memory.html"]]
  PROGRAMS.map do |path|
    plain, *profiled = Array.new(RUNS) { ways.map { |options| processor_seconds(*options, path) } }.transpose.map(&:min)
    profiled.map { |seconds| seconds / plain }.tap do |pair|
      puts format("%-16s %7.2f s %10.3f %22.3f", File.basename(path, ".rb"), plain, *pair)
    end
  end
end
means = ratios.transpose.map { |column| column.inject(:*)**(1.0 / column.size) }
puts format("%-26s %10.3f %22.3f", "geometric mean", *means)
