# Collections that the program runs in the middle of.
require_relative "../helper"

def marking? = GC.latest_gc_info(:state) == :marking

def churn = 100.times { Array.new(3) }

# All of these are young when the next collection starts.
def young_strings(count)
  GC.disable
  Array.new(count) { +"word" }
ensure
  GC.enable
end

spec "a minor collection with much to mark takes steps, and keeps what is moved meanwhile" do
  GC.config(rgengc_allow_full_mark: false)
  old = Array.new(100_000)
  GC.start
  majors = GC.stat(:major_gc_count)
  words = young_strings(300_000)
  assert((1..1000).any? { churn && marking? })
  minors = GC.stat(:minor_gc_count)
  moved = 0
  while marking? && moved < old.size
    old[moved] = words.pop << moved.to_s
    moved += 1
    churn
  end
  assert_equal [majors, minors + 1], [GC.stat(:major_gc_count), GC.stat(:minor_gc_count)]
  assert moved > 5
  1000.times { churn }
  GC.verify_internal_consistency
  assert_equal Array.new(moved) { "word#{it}" }, old.first(moved)
  assert_equal ["word"], words.uniq
ensure
  GC.config(rgengc_allow_full_mark: true)
end

spec "a marking ends although a huge Array is rearranged between all its steps" do
  GC.start
  words = young_strings(400_000)
  assert((1..1000).any? { churn && marking? })
  count = GC.count
  turns = (1..2000).find do
    words.reverse!
    Array.new(1000) { Array.new(8) }
    GC.count > count
  end
  assert turns
end

spec "the dead are gone for every purpose as soon as a major collection has ended" do
  doomed = Class.new
  GC.start
  list = Array.new(500_000) { doomed.new }
  GC.start
  list.clear
  majors = GC.stat(:major_gc_count)
  kept = []
  kept << "kept #{kept.size}" while GC.latest_gc_info(:major_by) != :oldgen
  assert_equal :sweeping, GC.latest_gc_info(:state)
  assert ObjectSpace.each_object(doomed).count < 10
  assert GC.stat(:major_gc_count) > majors
  GC.verify_internal_consistency
  assert(kept.each_with_index.all? { |text, index| text == "kept #{index}" })
end

spec "a process whose heap is growing can fork" do
  kept = []
  statuses = Array.new(8) do
    kept << Array.new(100_000) { [it] }
    Process.wait2(fork { exit!(Array.new(200_000) { [it] }.last == [199_999] && kept.all? { it.last == [99_999] }) }).last
  end
  assert statuses.all?(&:success?)
end
