require_relative "../../helper"
require_relative "random_graph"

spec "a graph matches its model as it is collected and compacted" do
  GC.auto_compact = true
  graph = RandomGraph.new(1)
  3.times do
    40.times { graph.mutate }
    GC.start
    assert_equal [], graph.differences
  end
end
