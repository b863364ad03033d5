require_relative "../../examples"
require "rbconfig"

spec "Kernel's functions know the running method, and the program" do
  gives([:a, :b]) { Class.new { def a = [__method__, __callee__]; alias_method :b, :a }.new.b }
  gives(true) { caller_locations(0, 1)[0].path == __FILE__ }
  fails_with(RuntimeError) { fail "no" }
  gives(true) { global_variables.include?(:$stdout) }
  gives("002.2|a  |") { sprintf("%05.1f|%-3s|", 2.25, "a") }
  gives(nil) { set_trace_func(nil) }
  gives(true) { Warning.categories.include?(:deprecated) }
  gives([1, "a"]) { Marshal.restore(Marshal.dump([1, "a"])) }
end

spec "at_exit runs last, unless exit! ends the program at once" do
  assert_equal "ba", IO.popen([RbConfig.ruby, "-e", "at_exit { print :a }; print :b"], &:read)
  assert_equal "", IO.popen([RbConfig.ruby, "-e", "at_exit { print :a }; exit!(3)"], &:read)
  assert_equal 3, $?.exitstatus
end

spec "what is out says so" do
  assert_raises(NotImplementedError) { syscall(0) }
  assert_raises(NotImplementedError) { Fiber.set_scheduler(Object.new) }
  assert_raises(RuntimeError, /No scheduler/) { Fiber.schedule { 1 } }
end
