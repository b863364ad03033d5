require_relative "../helper"
require "benchmark"

spec "times add up, and print as a row" do
  times = Benchmark::Tms.new(1.0, 0.5, 0.0, 0.25, 2.0, "job")
  assert_equal "  2.000000   1.000000   3.500000 (  4.000000)\n", (times + times).to_s
  assert_equal "job 1.8 7", times.format("%n %.1t %d", 7)
end

spec "measure runs its block once, and keeps the label" do
  runs = 0
  assert_equal ["job", 1], [Benchmark.measure("job") { runs += 1 }.label, runs]
end
