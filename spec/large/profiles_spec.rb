# Profiles that need many samples, or a process of their own.
require_relative "../scratch"
require "json"
require "objspace"
require "open3"
require "rbconfig"

def balas(*arguments, **options) = Open3.capture3(RbConfig.ruby, *arguments, **options)

# The stacks of one part of a speedscope file, as `name:line > name`, with their weights.
def stacks_in(json, part = 0)
  file = JSON.parse(json)
  frames = file["shared"]["frames"].map { |frame| frame.values_at("name", "line").compact.join(":") }
  samples, weights = file["profiles"][part].values_at("samples", "weights")
  samples.map { |stack| frames.values_at(*stack).join(" > ") }.zip(weights)
end

def weight(stacks, pattern) = stacks.sum { |stack, amount| stack.match?(pattern) ? amount : 0 }

def heaviest_running(json) = stacks_in(json).reject { |stack, _| stack.include?("(waiting") }.max_by(&:last).first

NUMBERS = Array.new(20_000) { |index| index * 7919 % 20_011 }.freeze
LINE = __LINE__ + 2
def sort_then_count
  sorted = NUMBERS.sort
  sorted.count(0)
end

spec "time goes to the core method that took it and to its line, though it has returned by the next safepoint" do
  profile = ObjectSpace.profile { 600.times { sort_then_count } }
  assert heaviest_running(profile.to_json).end_with?("Object#sort_then_count:#{LINE} > Array#sort")
  assert profile.to_s.match?(/running in +at\n.*Array#sort +\S*profiles_spec.rb:#{LINE}\n/)
end

spec "the collector has a frame" do
  $ballast = Array.new(300_000) { [] }
  assert heaviest_running(ObjectSpace.profile { 30.times { GC.start } }.to_json).end_with?("GC.start > (garbage collection)")
  $ballast = nil
end

spec "a system call that blocks is waiting" do
  stacks = stacks_in(ObjectSpace.profile { system("sleep", "0.3") }.to_json)
  assert stacks.max_by(&:last).first.end_with?("Kernel#system > (waiting)")
end

spec "samples of allocations add up to about the truth" do
  small = Struct.new(:a)
  profile = ObjectSpace.profile_allocations do
    $kept = []
    1_000_000.times { |index| index % 4 == 0 ? $kept << small.new : "x" * 1000 }
  end
  bytes, objects, _, retained = (0..3).map { |part| stacks_in(profile.to_json, part) }
  assert weight(objects, /anonymous Struct\z/).between?(125_000, 400_000)
  assert weight(retained, /anonymous Struct\z/).between?(125_000, 400_000)
  assert weight(bytes, /String#\* > String\z/).between?(550e6, 1050e6)
  assert_equal 0, weight(retained, /String#\* > String\z/)
  $kept = nil
end

def descend(depth, &) = depth.zero? ? yield : descend(depth - 1, &)

spec "a very deep stack keeps its two ends" do
  stack, = stacks_in(ObjectSpace.profile_allocations { descend(5000) { "x" * 10_000 } }.to_json).max_by(&:last)
  assert stack.match?(/\Ablock.* > \(more frames\) > .*String#\* > String\z/)
  assert stack.count(">") < 500
end

spec "a profile keeps no code alive" do
  classes = ObjectSpace::WeakMap.new
  make = ->(index) { (classes[index] = Class.new { class_eval "def work = []", __FILE__, __LINE__ }).new.work }
  ObjectSpace.profile_allocations do
    200.times(&make)
    3.times { GC.start }
    assert classes.size < 20
  end
end

spec "a Ractor can profile itself" do
  Warning[:experimental] = false
  assert Ractor.new { ObjectSpace.profile { sleep 0.1 }.to_s }.value.include?("Kernel#sleep")
end

spec "the program's own SIGURG handler is left alone" do
  output, = balas("-robjspace", "-e", 'trap("URG") { puts "trapped" }; puts ObjectSpace.profile { i = 0; i += 1 while i < 30_000_000 }')
  assert output.include?("block in <main>") && !output.include?("trapped")
end

BUSY = "def busy = (i = 0; i += 1 while i < 30_000_000); def hog = $hog = Array.new(1000) { 'x' * 1000 }; ".freeze

spec "the options write their files after at_exit handlers, an error or a change of folder" do
  in_scratch_folder("inner/" => nil) do
    script = "#{BUSY}Dir.chdir('inner'); at_exit { busy; hog }; raise 'failed'"
    _, errors, status = balas("--profile", "time.json", "--profile-allocations=memory.txt", "-e", script)
    assert_equal [true, 1], [errors.include?("failed"), status.exitstatus]
    assert heaviest_running(File.read("time.json")).end_with?("Object#busy:1")
    assert File.read("memory.txt").match?(/retained +share.*\n.* 1,000 +String in String#\*/)
  end
end

spec "the time limit and NoMemoryError leave a profile" do
  in_scratch_folder do
    _, _, status = balas("--timeout", "0.5", "--profile", "time.txt", "-e", "def spin = loop {}; spin")
    assert_equal [124, true], [status.exitstatus, File.read("time.txt").include?("Object#spin")]
    _, errors, = balas("--max-heap", "16M", "--profile-allocations", "memory.txt", "-e", "$a = []; loop { $a << 'x' * 999 }")
    assert errors.include?("NoMemoryError") && File.read("memory.txt").lines[3].include?("String#*")
  end
end

spec "a file that is not a profile is left alone, and an earlier profile is replaced" do
  in_scratch_folder("app.rb" => "puts 1\n") do
    _, errors, status = balas("--profile", "app.rb", stdin_data: "")
    assert_equal [true, 1, "puts 1\n"], [errors.include?("left alone"), status.exitstatus, File.read("app.rb")]
    %w[p.txt p.json p.html].product(%w[--profile --profile-allocations --profile]) do |name, option|
      assert_equal ["1\n", ""], balas(option, name, "app.rb").first(2)
    end
    output, errors, = balas("--profile", "missing/p.txt", "app.rb")
    assert_equal ["", true], [output, errors.include?("missing/p.txt")]
  end
end

spec "a forked child leaves its parent's file alone, and can profile itself" do
  in_scratch_folder do
    script = "Process.wait fork { ObjectSpace.profile('child.txt') { sleep 0.1 } }; p File.size('parent.txt')"
    assert_equal ["0\n", ""], balas("-robjspace", "--profile", "parent.txt", "-e", script).first(2)
    assert File.read("child.txt").include?("Kernel#sleep") && File.read("parent.txt").include?("Process.wait")
  end
end
