require_relative "../helper"
require "tsort"

Needs = Struct.new(:table) do
  include TSort

  def tsort_each_node(&block) = table.each_key(&block)
  def tsort_each_child(node, &block) = table.fetch(node, []).each(&block)
end

spec "a node comes after what it needs" do
  assert_equal %i[flour dough sauce pizza], Needs.new({ pizza: %i[dough sauce], dough: [:flour], sauce: [:flour] }).tsort
end

spec "a cycle is one component, and can't be sorted" do
  graph = Needs.new({ farm: [:hen], hen: %i[egg corn], egg: [:hen] })
  assert_equal [[:corn], %i[hen egg], [:farm]], graph.strongly_connected_components
  assert_equal [[:corn], %i[egg hen]], graph.each_strongly_connected_component_from(:egg).to_a
  assert_raises(TSort::Cyclic, "topological sort failed: [:hen, :egg]") { graph.tsort }
end

spec "callables can stand for the graph" do
  assert_equal [1, 2, 4], TSort.tsort_each(->(&visit) { visit[4] }, ->(n, &visit) { visit[n / 2] if n > 1 }).to_a
end
