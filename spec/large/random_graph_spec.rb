require_relative "../helper"
require_relative "../core/gc/random_graph"

spec "graphs match their models, and weak references to them hold, through incremental major collections" do
  GC.auto_compact = true
  graphs, ballast, weak = Array.new(3) { |seed| RandomGraph.new(seed) }, [], ObjectSpace::WeakMap.new
  majors, steps_while_marking = GC.stat(:major_gc_count), 0
  until GC.stat(:major_gc_count) > majors + 2
    graphs.each { |graph| 20.times { graph.mutate } }
    # Whatever is read from a weak table is alive again, even in the middle of a cycle.
    ballast << Array.new(1000) { |index| "ballast #{index}" } << weak[:latest]
    weak[:latest] = "only weakly held #{ballast.size}"
    steps_while_marking += 1 if GC.latest_gc_info(:state) == :marking
  end
  GC.verify_internal_consistency
  assert steps_while_marking > 0
  assert_equal [[], [], []], graphs.map(&:differences)
  assert(ballast.each_with_index.all? { |entry, index| !entry.is_a?(String) || entry == "only weakly held #{index - 1}" })
end
