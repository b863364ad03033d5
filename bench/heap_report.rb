# What a heap report adds to a program's peak memory and time, and what --heap-analyze needs for a dump.
#
#   balas bench/heap_report.rb [OBJECTS]
#
# The heaps are of the smallest objects, for which a report's share is greatest. Peak memory needs GNU time.

require "open3"
require "rbconfig"
require "tmpdir"

def records(count) = "Row = Struct.new(:name); $kept = Array.new(#{count}) { Row.new(+'name') }"

OBJECTS = Integer(ARGV.fetch(0, 10_000_000))
HEAPS = {
  "an Array of objects" => "$kept = Array.new(#{OBJECTS}) { Object.new }",
  "records with a String" => records(OBJECTS / 2),
  "two Arrays of the same" => "$kept = Array.new(#{OBJECTS}) { Object.new }; $again = $kept.map { it }",
  "a list linked both ways" => "Link = Struct.new(:back, :on); $first = last = Link.new; #{OBJECTS}.times { last = last.on = Link.new(last) }",
}.freeze

# Seconds of processor time, and the peak of resident megabytes.
def measure(*arguments)
  _, errors, status = Open3.capture3("/usr/bin/time", "-f", "%U %S %M", RbConfig.ruby, *arguments)
  abort errors unless status.success?
  user, system, kilobytes = errors.lines.last.split.map(&:to_f)
  [user + system, kilobytes / 1024]
end

Dir.mktmpdir do |folder|
  HEAPS.each do |name, script|
    plain_seconds, plain_peak = measure("-e", script)
    seconds, peak = measure("--heap-report", "#{folder}/report.html", "-e", script)
    added = 100 * ((peak / plain_peak) - 1)
    puts format("%-24s %5.0f MB, with a report %5.0f MB (%+.0f%%) and %+.1f s", name, plain_peak, peak, added, seconds - plain_seconds)
  end

  dump = "#{folder}/dump.json"
  measure("-robjspace", "-e", records(OBJECTS / 4), "-e", "File.open(ARGV[0], 'w') { ObjectSpace.dump_all(output: it) }", dump)
  seconds, peak = measure("--heap-analyze", dump)
  megabytes = File.size(dump) / (1024.0**2)
  puts format("%-24s %5.0f MB, analysed in   %5.0f MB (%.0f%% of it) and %.1f s", "a dump of records", megabytes, peak, 100 * peak / megabytes, seconds)
end
