require_relative "../helper"
require "open3"

spec "capture3 keeps the streams apart, and gives the status" do
  output, errors, status = Open3.capture3({ "WORD" => "b" }, "sh", "-c", "cat; echo $WORD >&2; exit 3", stdin_data: "a")
  assert_equal ["a", "b\n", 3], [output, errors, status.exitstatus]
end

spec "more than a pipe holds goes both ways" do
  text = "x" * 300_000
  assert Open3.capture2("cat", stdin_data: text).first == text
end

spec "popen2e talks to a program while it runs" do
  Open3.popen2e("sh", "-c", "read line; echo $line >&2") do |input, output, waiter|
    input.puts "hello"
    assert_equal ["hello\n", true], [output.gets, waiter.value.success?]
  end
end

spec "a pipeline joins programs" do
  assert_equal "A\nB\n", Open3.pipeline_r(["printf", 'b\na\n'], "sort", %w[tr a-z A-Z]) { |output, _| output.read }
end

spec "a missing program raises" do
  assert_raises(Errno::ENOENT) { Open3.capture2("no-such-program") }
end
