require_relative "../../examples"

spec "an exception carries its details" do
  gives(["a:1"]) { RuntimeError.new.tap { |e| e.set_backtrace("a:1") }.backtrace }
  gives(ArgumentError) { raised { 1.upto }.class }
  gives([[2], false]) { raised { 1.nothing(2) }.then { |e| [e.args, e.private_call?] } }
  gives(5) { raised { Class.new { def a = proc { return 5 } }.new.a.call }.exit_value }
  gives({ b: 1 }) { NoMatchingPatternKeyError.new(key: :a, matchee: { b: 1 }).matchee }
  gives([2, "SIGINT"]) { SignalException.new("INT").then { |e| [e.signo, e.signm] } }
  gives([2, "No such file or directory - a"]) { [Errno::ENOENT.new.errno, Errno::ENOENT.new("a").message] }
  gives(true) { Exception.to_tty? == $stderr.tty? }
  gives("#<RuntimeError: a>") { RuntimeError.new("a").inspect }
  gives(true) { caller_locations(0, 1)[0].absolute_path == File.realpath(__FILE__) }
end
