require_relative "../scratch"
require "open3"
require "rbconfig"

def balas(*arguments, input: "") = Open3.capture3({ "BALASRC" => "" }, RbConfig.ruby, *arguments, stdin_data: input)

# What the REPL answers after `script` has failed.
def after_failure(script, input, *options)
  output, errors, status = balas(*options, "--repl", "-e", script, input:)
  assert !errors.empty? && status.exitstatus == 1
  output
end

spec "the prompt opens among the variables of the frame that failed" do
  assert_equal "=> 4\n", after_failure("def f(a) = a; def g(x) = f(x, 1); g 4", "x")
  assert_equal "=> 3\n", after_failure("Fiber.new { z = 3; z / 0 }.resume", "z")
  assert_equal "=> \"{\"\n", after_failure("require 'json'; def f(text) = JSON.parse(text); f '{'", "text")
  assert_equal "=> 5\n", after_failure("def f(&b) = raise; f { 5 }", "b.call")
  assert_equal "=> 1\n", after_failure("def f(a) = begin; raise 'x'; ensure; Integer('') rescue 0; end; f 1", "a")
end

spec "it opens after the stack or the heap has filled, and after a syntax error" do
  assert_equal "=> true\n", after_failure("def f(n) = f(n + 1); f 0", "n > 100")
  assert_equal "=> true\n", after_failure("def f(all) = loop { all << 'x' * 100 }; f []", "all.size > 100", "--max-heap", "16.5M")
  assert_equal "=> SyntaxError\n", after_failure("x = (", "$!.class")
end

spec "a script that exits opens no prompt" do
  output, _, status = balas("--repl", "-e", "exit 3", input: "1")
  assert_equal ["", 3], [output, status.exitstatus]
end

spec "an error that the script rescued keeps no variables alive at the prompt" do
  script = "class Big; end; def f(big) = raise; $errors = Array.new(10) { f(Big.new) rescue $! }"
  output, = balas("--repl", "-e", script, input: "GC.start; ObjectSpace.each_object(Big).count < 3")
  assert_equal "=> true\n", output
end

spec "IRB.start opens the REPL" do
  assert_equal "=> 2\n", balas("-rirb", "-e", "IRB.start(__FILE__)", input: "1 + 1").first
end

spec "show_source shows a class" do
  output, = balas("--repl", input: "module A\n  class B\n    def c = 1\n  end\nend;\nshow_source A::B\n")
  assert_equal "From (repl):2\nclass B\n  def c = 1\nend\n", output
end

spec "ls and help can be narrowed" do
  output, = balas("--repl", input: "ls 1.5 -g ^next_\nhelp cd\n")
  assert_equal(["Float#methods:", "next_float", "cd object make an object self; `cd ..` goes back"], output.lines.map { it.split.join(" ") })
end

spec "an increment is refused at once, and doesn't wait for another line" do
  output, = balas("--repl", input: "x = 1\nx++\nx\n")
  assert output.include?("Ruby has no `++`") && output.end_with?("=> 1\n")
end

spec "sizes may have a fraction if they have a unit" do
  %w[1.5G 0.5g 512MiB].each { |size| assert balas("--max-heap", size, "-e", "1").last.success? }
  %w[1.5 1.5.2G -1G infG 99999999999T].each { |size| assert balas("--max-heap", size, "-e", "1")[1].include?("needs a size") }
end

spec "underlines and suggestions can be turned off" do
  in_scratch_folder("slip.rb" => "'a'.lenght") do
    shown = ->(*options) { balas(*options, "slip.rb")[1].then { |text| [text.include?("^"), text.include?("Did you mean?")] } }
    assert_equal [true, true], shown.call
    assert_equal [false, true], shown.call("--disable=error_highlight")
    assert_equal [true, false], shown.call("--disable-did_you_mean")
  end
end
