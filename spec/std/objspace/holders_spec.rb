require_relative "../../helper"
require "objspace"

class Box
  attr_accessor :first, :second, :next
end

def holders(object) = ObjectSpace.retention_paths(object).map { |path| path.join(" > ") }

def closures_over(secret) = [-> { secret }, -> { :unrelated }]

spec "every holder is listed, with each of its variables" do
  item = Object.new
  $list = [1, item, item]
  $table = { key: item }
  $box = Box.new.tap { |box| box.first = box.second = item }
  $set = Set[item]
  Box.const_set(:ITEM, item)
  expected = ["Box::ITEM", "$list > [1]", "$table > [:key]", "$box > @first", "$box > @second", "$set > .to_a[0]"]
  assert_equal expected.sort, ObjectSpace.retention_paths(item).map { |path| path.join(" > ") }.sort
  assert_equal ["Box::ITEM"], ObjectSpace.retention_path(item)
end

spec "what an object only holds in a cycle is not its holder" do
  $parent = Box.new
  $parent.first = Box.new.tap { |child| child.first = $parent }
  assert_equal ["$parent"], holders($parent)
end

spec "each closure that shares a variable holds it" do
  $closures = closures_over(Object.new)
  assert_equal ["$closures > [0] > captured secret", "$closures > [1] > captured secret"], holders($closures[0].call).sort
end

spec "each Array that shares a buffer holds its elements" do
  $original = Array.new(500) { |index| index == 7 ? Object.new : index }
  $copy = $original.dup
  assert_equal ["$copy > [7]", "$original > [7]"], holders($copy[7]).sort
end

def ask_about_own(place)
  mine = Object.new
  $elsewhere = [mine] if place == :array
  $elsewhere = -> { mine } if place == :closure
  $elsewhere = -> { place } if place == :other_closure
  ObjectSpace.retention_paths(mine)
end

spec "the asker's variable is left out, unless nothing else holds the object" do
  assert_equal [["$elsewhere", "[0]"]], ask_about_own(:array)
  assert_equal [["$elsewhere", "captured mine"]], ask_about_own(:closure)
  assert_equal [["local mine in Object#ask_about_own"]], ask_about_own(:other_closure)
  assert_equal [[], []], [ObjectSpace.retention_paths(Object.new), ObjectSpace.retention_paths(5)]
end

def hold_and_ask
  held = Object.new
  holders(held)
end

spec "a caller's variable is a holder" do
  assert_equal ["local held in Object#hold_and_ask"], hold_and_ask
end

spec "paths name the keys of threads and fibers" do
  Thread.current[:local] = [Object.new]
  Thread.current.thread_variable_set(:variable, Object.new)
  Fiber[:stored] = Object.new
  suspect = Thread.current[:local][0]
  assert_equal ["Thread.main", "[:local]", "[0]"], ObjectSpace.retention_path(suspect)
  assert_equal ["Thread.main > (thread variables) > [:variable]"], holders(Thread.current.thread_variable_get(:variable))
  assert_equal ["Thread.main > .storage > [:stored]"], holders(Fiber[:stored])
  $fiber = Fiber.new { (Thread.current[:own] = Object.new) && Fiber.yield(Thread.current[:own]) }
  assert_equal ["$fiber", "[:own]"], ObjectSpace.retention_path($fiber.resume)
  assert_equal ["Thread.main", "[:local]"], ObjectSpace.retention_path(Thread.current[:local])
end

def work_on(jobs)
  batch = [Object.new]
  (Thread.current[:audit] ||= []) << Object.new
  jobs << batch[0]
  sleep
end

spec "another thread holds by a key or a variable, and not by its stack" do
  jobs = Queue.new
  $worker = Thread.new { work_on(jobs) }
  job = jobs.pop
  Thread.pass until $worker.stop?
  assert_equal ["$worker", "[:audit]", "[0]"], ObjectSpace.retention_path($worker[:audit][0])
  assert_equal ["$worker", "local batch in Object#work_on", "[0]"], ObjectSpace.retention_path(job)
  $worker.kill.join
end

spec "a long chain folds" do
  $head = last = Box.new
  1200.times { last = last.next = Box.new }
  assert_equal ["$head", "@next × 1,200"], ObjectSpace.retention_path(last)
  $head = last = Box.new
  10.times { last = (last.next = [Box.new])[0] }
  assert_equal ["$head", "(@next > [0]) × 10"], ObjectSpace.retention_path(last)
  assert_equal ["$head", "@next", "[0]", "@next", "[0]"], ObjectSpace.retention_path($head.next[0].next[0])
end

spec "holders in a large Hash are named by their keys, also after deletions" do
  $target = Object.new
  $index = (0...100).to_h { |key| [key, [$target]] }
  50.times { |key| $index.delete(key) }
  assert_equal ["$target", *(50...100).map { |key| "$index > [#{key}] > [0]" }], holders($target)
end
