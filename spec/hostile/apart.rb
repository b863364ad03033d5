# Runs hostile programs, each in a process of its own with little address space and 20 seconds of processor time.
# HOSTILE_KILOBYTES sets the address space, as `ulimit -v` would. The default is small, so that it fills quickly.
require_relative "../helper"
require "open3"
require "rbconfig"

ADDRESS_SPACE = Integer(ENV.fetch("HOSTILE_KILOBYTES", 600_000)) * 1024

def run_apart(*arguments)
  Open3.capture3(RbConfig.ruby, *arguments, rlimit_as: ADDRESS_SPACE, rlimit_cpu: 20, rlimit_core: 0, binmode: true)
end

# Each line is an outcome and then a program, which can use what `tools.rb` defines. The outcome is the class of
# the error that the program raises, or else what its result looks like. The process must live to tell which.
# Outcomes with `|` between them are all right, where it depends on the address space which limit comes first.
def assert_outcomes(table)
  failures = table.lines(chomp: true).filter_map do |line|
    expected, program = line.split(" ", 2)
    output, errors, status = run_apart("-W0", "-r#{__dir__}/tools.rb", "-e", "print outcome_of(ARGV[0])", "--", program)
    "#{program}\n  expected #{expected}, got #{output[0, 200]} (#{status}) #{errors[0, 300]}" if !expected.split("|").include?(output) || !status.success?
  end
  assert failures.empty?, failures.join("\n")
rescue AssertionFailed => e
  # The other tables are still worth running.
  at_exit { abort e.message }
end
