require_relative "../../scratch"
require "objspace"
require "json"

# For each part of a speedscope file, by its name: the weight of each stack, whose frames are `name` or `name:line`.
def parts_of(profile)
  file = JSON.parse(profile.to_json)
  frames = file["shared"]["frames"].map { |frame| frame.values_at("name", "line").compact.join(":") }
  file["profiles"].to_h { |part| [part["name"], part["samples"].map { frames.values_at(*it) }.zip(part["weights"]).to_h] }
end

def weight(part, *ending) = part.sum { |stack, amount| stack.last(ending.size) == ending ? amount : 0 }

Point = Struct.new(:x)
LINE = __LINE__ + 3

def make_points
  $points = Array.new(30) { |x| Point.new(x) }
  20.times { |x| Point.new(x) }
  $text = "x" * 50_000
  ("y" * 70_000).size
end

spec "a small profile of allocations is exact, and tells what is retained" do
  parts = parts_of(ObjectSpace.profile_allocations { make_points })
  assert_equal ["Allocated bytes", "Allocated objects", "Retained bytes", "Retained objects"], parts.keys
  kept, dropped = [LINE, LINE + 1].map { |line| ["block in Object#make_points:#{line}", "Point.new", "Point"] }
  assert_equal([30, 20], [kept, dropped].map { |ending| weight(parts["Allocated objects"], *ending) })
  assert_equal([30, 0], [kept, dropped].map { |ending| weight(parts["Retained objects"], *ending) })
  assert_equal 30 * ObjectSpace.memsize_of($points[0]), weight(parts["Retained bytes"], *kept)
  kept, dropped = [LINE + 2, LINE + 3].map { |line| ["Object#make_points:#{line}", "String#*", "String"] }
  assert_equal [ObjectSpace.memsize_of($text), 0], [weight(parts["Retained bytes"], *kept), weight(parts["Retained bytes"], *dropped)]
  assert weight(parts["Allocated bytes"], *dropped) > 70_000
end

spec "a profile starts at its block, and leaves out the loading of core methods" do
  line = __LINE__ + 1
  profile = ObjectSpace.profile_allocations { [1.5, 2].sum.rationalize && nil }
  stacks = parts_of(profile)["Allocated objects"].keys
  assert_equal ["block in <main>:#{line}"], stacks.map(&:first).uniq
  assert_equal [], stacks.map(&:last).grep(/syntax tree|method entry/)
end

spec "the block's value is not retained" do
  assert_equal 0, weight(parts_of(ObjectSpace.profile_allocations { ["x" * 100_000] })["Retained bytes"], "String")
end

spec "a buffer is retained for as long as a slice shares it" do
  profile = ObjectSpace.profile_allocations { $slice = ("x" * 100_000)[1000..] }
  assert weight(parts_of(profile)["Retained bytes"], "String#*", "String") >= 100_000
end

spec "a buffer that grows counts once" do
  profile = ObjectSpace.profile_allocations { $list = [].tap { |list| 3000.times { list << it } } }
  assert_equal ObjectSpace.memsize_of($list), weight(parts_of(profile)["Retained bytes"], "Array")
end

spec "tracing goes on beside a profile" do
  profile = ObjectSpace.trace_object_allocations { ObjectSpace.profile_allocations { make_points } }
  assert_equal [LINE, 50], [ObjectSpace.allocation_sourceline($points[29]), weight(parts_of(profile)["Allocated objects"], "Point")]
end

spec "each thread's waiting is put down to its call" do
  queue = Queue.new
  line = __LINE__ + 1
  waiter = Thread.new { queue.pop }.tap { it.name = "waiter" }
  Thread.pass until waiter.stop?
  parts = parts_of(ObjectSpace.profile { sleep 0.2 })
  waiter.kill.join
  assert weight(parts.fetch("main thread"), "block in <main>:#{line + 2}", "Kernel#sleep", "(waiting)").positive?
  assert weight(parts.fetch(parts.keys.grep(/\(waiter\)/)[0]), "block in <main>:#{line}", "Thread::Queue#pop", "(waiting)").positive?
end

spec "the extension chooses the format, and the file is written however the block ends" do
  in_scratch_folder do
    %w[p.txt p.JSON p.html p].each do |name|
      assert_raises(IndexError) { ObjectSpace.profile_allocations(name) { make_points && [].fetch(0) } }
    end
    assert File.read("p.txt").lines[3].include?("String in String#*")
    assert_equal "sampled", JSON.parse(File.read("p.JSON"))["profiles"][0]["type"]
    assert File.read("p.html").start_with?("<!doctype html>") && File.read("p").start_with?("<!doctype html>")
    assert_raises(Errno::ENOENT) { ObjectSpace.profile("missing/p.txt") { raise "the block ran" } }
  end
end

spec "names stay text" do
  name = "</script><img src=x>\e[2J/* page.js */"
  Object.define_method(name) { Point.new }
  profile = ObjectSpace.profile_allocations { __send__(name) }
  assert(parts_of(profile)["Allocated objects"].keys.flatten.any? { |frame| frame.include?(name) })
  assert profile.to_s.include?("<img src=x>") && !profile.to_s.include?("\e")
  assert_equal [false, 2], [profile.to_html.include?("<img"), profile.to_html.scan("</script>").size]
end

spec "one profile of each kind runs at a time" do
  assert_raises(RuntimeError, /already/) { ObjectSpace.profile { ObjectSpace.profile { 1 } } }
  inner = nil
  outer = ObjectSpace.profile { inner = ObjectSpace.profile_allocations { Point.new } }
  assert_equal %w[Time Allocation], [outer.to_s[/\w+/], inner.to_s[/\w+/]]
  assert_raises(LocalJumpError) { ObjectSpace.profile }
end
