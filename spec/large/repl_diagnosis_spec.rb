# The REPL's commands for holders, growth and profiles, through a pipe.
require_relative "../scratch"
require "open3"
require "rbconfig"

# What the REPL prints for the entries after `setup`.
def answers(setup, *entries)
  input = [*setup, "puts :ready", *entries].join("\n")
  output, = Open3.capture2e({ "BALASRC" => "" }, RbConfig.ruby, "--repl", stdin_data: input)
  output.partition("ready\n=> nil\n").last
end

LEAK = ["Request = Struct.new(:body)", "LISTENERS = []",
        "def handle = (request = Request.new('x' * 4000); LISTENERS << -> { request })"].freeze

spec "why explains a value that takes no memory" do
  assert_equal "5 takes no memory, so nothing has to keep it alive.\n", answers([], "why 5")
end

spec "why a core class speaks of the user's instances" do
  assert_equal "String comes with Balas, and is never freed.\nNo live instances in your data.\n", answers(LEAK, "why String")
  assert_equal <<~TEXT, answers([*LEAK, "100.times { handle }", "name = +'mine'"], "why String")
    String comes with Balas, and is never freed.
    101 live instances in your data:
      100  such as LISTENERS > [50] > captured request > .body
        1  local name
  TEXT
end

spec "why lists every holder, and groups those that are alike" do
  assert_equal <<~TEXT, answers(["item = Object.new", "$one = { key: item }", "$many = Array.new(30) { [item] }"], "why item")
    $one > [:key]
    $many > [0] > [0], and 29 more like it
    It is freed only when each of these has let go, and local item too.
  TEXT
  assert_equal <<~TEXT, answers(["list = [Object.new]", "HOOK = -> { 1 }"], "why list", "why list[0]", "why Object.new")
    Only local list keeps it alive.
    local list > [0]
    Nothing keeps it alive.
  TEXT
end

spec "growth compares snapshots, or runs code" do
  setup = [*LEAK, "snapshot", "100.times { handle }", "snapshot", "LISTENERS.pop(40); 5.times { handle }", "snapshot"]
  { "growth 1 2" => 100, "growth 1 2 3" => 60, "growth 1" => 65, "growth 7.times { handle }" => 7 }.each do |entry, count|
    assert answers(setup, entry).match?(/LISTENERS > \[\*\]\n.* #{count} +String in captured request > .body, made at \(repl\):3\n/)
  end
  assert_equal "There is no snapshot 4. The last is 3.\n", answers(setup, "growth 1 4")
  assert answers([*setup, "snapshot clear"], "growth").start_with?("There is no snapshot yet")
end

spec "profile and allocations show a table and the result, and can save a file" do
  assert answers([], "allocations list = Array.new(9) { [] }; 1", "list.size").match?(/ 9 +Array in block.*=> 1\n=> 9\n\z/m)
  in_scratch_folder do
    assert answers([], "profile -o p.json sleep 0.1; raise 'failed'").match?(/Kernel#sleep.*Wrote .*p.json.*failed/m)
    assert File.read("p.json").include?("Kernel#sleep")
  end
end
