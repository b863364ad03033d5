# When a heap report is made, and of what.
require_relative "reports"

FILL = 'def work; seen = []; loop { seen << "x" * 1000 }; end'.freeze

spec "at NoMemoryError it has the running frames and their variables" do
  report = report_of("--max-heap", "16M", "-e", "#{FILL}; work")
  assert report["occasion"].start_with?("at NoMemoryError")
  assert_equal "local seen in Object#work", paths(report["holders"])[0]
  variable = report["running"].find { it["place"] == "-e:1:in 'Object#work'" }["variables"][0]
  assert_equal "seen", variable["name"]
  assert variable["bytes"] > 14 * MB
end

spec "a NoMemoryError that is rescued keeps its report, unless the heap ends larger" do
  assert report_of("--max-heap", "16M", "-e", "#{FILL}; begin; work; rescue NoMemoryError; end")["bytes"] > 14 * MB
  report = report_of("--max-heap", "16M", "-e", 'begin; "x" * 100_000_000; rescue NoMemoryError; end; $late = "y" * 4_000_000')
  assert_equal ["at exit", "$late"], [report["occasion"][/[^,]+/], paths(report["holders"])[0]]
end

spec "it names a core method whose result is what fills the heap" do
  report = report_of("--max-heap", "16M", "-e", 'Array.new(100_000) { "x" * 1000 }')
  assert_equal "(in use by Array.new)", paths(report["holders"])[0]
end

spec "at the time limit it has the locals of a program that computes, sleeps or reads" do
  ["loop {}", "sleep", "IO.pipe.then { it[0].read }"].each do |waiting|
    report = report_of("--timeout", "1", "-e", "def work; kept = 'x' * 5_000_000; #{waiting}; end; work")
    assert report["occasion"].start_with?("at the time limit")
    assert_equal "local kept in Object#work", paths(report["holders"])[0]
  end
end

spec "the time limit still sets the exit status" do
  assert_equal 124, balas("--timeout", "0.2", "--heap-report", scratch("late.txt"), "-e", "sleep")[2].exitstatus
end

spec "at the peak it has what has since been freed" do
  report = report_of("--heap-report-on", "peak", "-e", <<~RUBY)
    def import = [].then { |rows| 60_000.times { rows << "x" * 1000 }; rows.size }
    import
    GC.start
    $small = "y" * 2_000_000
  RUBY
  assert report["occasion"].start_with?("at its peak")
  assert_equal "local rows", paths(report["holders"])[0][/\w+ \w+/]
  assert report["bytes"] > 45 * MB
end

spec "the end counts as a peak" do
  assert_equal "$last", paths(report_of("--heap-report-on=peak", "-e", '$last = "y" * 2_000_000')["holders"])[0]
end

GROWING = <<~RUBY.freeze
  CATALOG = Array.new(8000) { "c" * 1000 }
  $warm, $leak = [], []
  3.times do |round|
    2000.times { $warm << "w" * 1000 } if round == 1
    500.times { $leak << "l" * 1000 }
    Process.kill(:USR2, $$)
  end
RUBY

spec "on each signal it leads with what has grown since the last, and the program goes on" do
  report = report_of("--heap-report-on", "USR2", "-e", GROWING)
  assert_equal(["signal 1", "signal 2"], report["earlier"].map { it["label"] })
  assert_equal [["$leak"], "CATALOG"], [paths(report["growth"]), paths(report["holders"])[0]]
  leak = report["growth"][0]
  assert_equal([1, 2, 3], [*leak["earlierBytes"], leak["bytes"]].map { it / 500_000 })
  assert_equal ["+500 × String"], leak["contents"]
  assert_equal ["String", 500], report["classes"][0].values_at("class", "addedCount").then { [_1, _2.round(-2)] }
end

spec "without a file, each report goes to standard error" do
  output, errors, status = balas("--heap-report-on", "sigusr2", "-e", "#{GROWING}; puts :done")
  assert_equal ["done\n", true], [output, status.success?]
  assert_equal ["signal 1", "signal 2", "signal 3"], errors.scan(/^Heap report of -e, at (signal \d)/).flatten
end

spec "the program's own trap runs after the report" do
  output, errors, = balas("--heap-report-on", "USR2", "-e", "trap(:USR2) { puts :trapped }; Process.kill(:USR2, $$)")
  assert_equal ["trapped\n", true], [output, errors.include?("at signal 1")]
end

spec "a moment that is unknown, or a signal that can't be caught, is refused" do
  %w[sometime KILL SEGV].each do |moment|
    output, errors, = balas("--heap-report-on", moment, "-e", "puts :ran")
    assert_equal ["", true], [output, errors.include?("needs exit, peak or a signal")]
  end
end

spec "a forked child reports on a signal to a file of its own, and leaves its parent's alone" do
  script = '$kept = "x" * 3_000_000; Process.wait(child = fork { $own = "y" * 6_000_000; Process.kill(:USR2, $$) }); print child'
  child, = balas("--heap-report", scratch("forks.json"), "--heap-report-on", "USR2", "-e", script)
  first_holders = %W[forks.json forks.#{child}.json].map { paths(JSON.parse(File.read(scratch(it)))["holders"])[0] }
  assert_equal %w[$kept $own], first_holders
end

spec "it covers Ractors that wait and that compute" do
  report = report_of("-e", <<~RUBY)
    ready = Ractor::Port.new
    Ractor.new(ready, name: "waits") { |port| mail = "x" * 6_000_000; port << 1; Ractor.receive }
    Ractor.new(ready, name: "spins") { |port| sums = "x" * 3_000_000; port << 1; loop {} }
    2.times { ready.receive }
  RUBY
  holders = paths(report["holders"]).first(2).map { it[/.*local \w+/] }
  assert_equal ["Ractor #2 (waits) > local mail", "Ractor #3 (spins) > local sums"], holders
end

spec "a Ractor's NoMemoryError is reported, with the main Ractor's heap" do
  report = report_of("--max-heap", "16M", "-e", "$main = 'x' * 4_000_000; #{FILL}; Ractor.new(name: 'w') { work }.join")
  assert_equal ["Ractor #2 (w) > local seen in Object#work", "$main"], paths(report["holders"]).first(2)
end
