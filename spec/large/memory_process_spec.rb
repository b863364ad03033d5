# What needs a process of its own: options, exit, and resident memory.
require_relative "../helper"
require "json"
require "open3"
require "rbconfig"

def balas(*arguments) = Open3.capture3(RbConfig.ruby, *arguments)

spec "--gc-log has a line for each collection" do
  output, errors, = balas("--gc-log", "-e", "100_000.times { [] }; GC.start; p GC.count")
  assert_equal output.to_i, errors.lines.size
  assert errors.lines.first.match?(/\A\[gc 1\] \S+s minor \(slots\): pause \S+ ms, freed \S+ MB/)
  assert errors.lines.last.include?("major (request)")
end

spec "finalizers at exit may collect, and define more" do
  output, = balas("-e", <<~RUBY)
    def noisy(name) = proc { GC.compact; puts name }
    def nesting = proc { ObjectSpace.define_finalizer(+"late", noisy("late")); GC.start }
    $kept = Array.new(2) { |index| Object.new.tap { ObjectSpace.define_finalizer(it, noisy(index)) } }
    ObjectSpace.define_finalizer($kept, nesting)
  RUBY
  assert_equal %w[0 1 late], output.split.sort
end

spec "other threads run their ensure clauses at exit" do
  output, _, status = balas("-e", "thread = Thread.new { begin; sleep; ensure; puts :ensured; end }; Thread.pass until thread.stop?")
  assert_equal ["ensured\n", 0], [output, status.exitstatus]
end

spec "running out of descriptors closes unreachable Files" do
  output, = balas("-e", "Process.setrlimit(:NOFILE, 32); p 500.times.count { File.open(File::NULL) }")
  assert_equal "500\n", output
end

spec "every line of a dump is JSON, and every reference in it has a line" do
  output, = balas("-robjspace", "-e", '$texts = ["\0", "\xff"]; ObjectSpace.dump_all(output: :stdout)')
  lines = output.lines.map { |line| JSON.parse(line) }
  assert_equal(%w[vm machine_context global_tbl], lines.filter_map { |line| line["root"] })
  assert_equal [], lines.flat_map { |line| line.fetch("references", []) } - lines.map { |line| line["address"] }
end

if File.exist?("/proc/self/status")
  spec "a runaway allocator under --max-heap 64M stays under 90 MB resident" do
    output, = balas("--max-heap", "64M", "-e", <<~'RUBY')
      def hoard = [].then { |all| loop { all << [all.size, "x" * 100] } }
      rescued = 5.times.count { begin; hoard; rescue NoMemoryError; true; end }
      puts rescued, File.read("/proc/self/status")[/VmHWM:\s+(\d+)/, 1]
    RUBY
    rescued, kilobytes = output.split.map(&:to_i)
    assert_equal 5, rescued
    assert kilobytes < 90 * 1024, "#{kilobytes} KB were resident"
  end
end
