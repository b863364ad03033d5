require_relative "../helper"

def counter
  count = 0
  [-> { count += 1 }, binding]
end

spec "a closure and a Binding share variables after their method returns" do
  increment, scope = counter
  2.times { increment.call }
  scope.local_variable_set(:count, scope.local_variable_get(:count) * 10)
  assert_equal 21, increment.call
end

spec "a frame sees what a closure stores while it is still running" do
  text = "old"
  change = proc { text = "new#{text}" }
  change.call
  GC.start
  assert_equal "newold", text
end

spec "each run of a block has variables of its own" do
  assert_equal [0, 1, 2], Array.new(3) { |index| -> { index } }.map(&:call)
end

spec "passing a literal block allocates nothing" do
  def twice = yield + yield
  before = nil
  2.times do
    before = GC.stat(:total_allocated_objects)
    20.times { twice { 1 } }
  end
  assert_equal 0, GC.stat(:total_allocated_objects) - before
end

def orphan_return = proc { return 1 }
def orphan_break = keep { break 1 }
def keep(&block) = block

spec "a jump to a frame that has gone is a LocalJumpError" do
  assert_raises(LocalJumpError, "unexpected return") { orphan_return.call }
  assert_raises(LocalJumpError, "break from proc-closure") { orphan_break.call }
end

spec "ensure runs on every way out" do
  log = []
  guard = lambda do |&block|
    block.call
  ensure
    log << $!&.message
  end
  guard.call { break }
  guard.call { next }
  catch(:out) { guard.call { throw :out } }
  assert_raises(RuntimeError) { guard.call { raise "failed" } }
  assert_equal [nil, nil, nil, "failed"], log
end

spec "a backtrace names methods, blocks and builtins" do
  def fail_inside = [1].each { Integer("x") }
  labels = assert_raises(ArgumentError) { fail_inside }.backtrace_locations.first(4).map(&:label)
  assert_equal ["Kernel#Integer", "block in Object#fail_inside", "Array#each", "Object#fail_inside"], labels
end
