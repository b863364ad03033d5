# frozen_string_literal: true

# Topological sorting and strongly connected components. A class that includes TSort defines `tsort_each_node` and
# `tsort_each_child`. The module's own methods take two callables instead.
module TSort
  VERSION = "0.2.0"

  class Cyclic < StandardError; end

  # Tarjan's depth-first search, which finishes a component only after all those that it points to.
  class Search
    # `order` maps each node seen to its number, or to nil once its component is out. `open` has the others, in order.
    def initialize(each_child, order = {}, open = [])
      @each_child = each_child
      @order = order
      @open = open
    end

    def seen?(node) = @order.key?(node)

    # Returns the lowest number that can be reached from the node.
    def visit(node, &found)
      lowest = number = @order[node] = @order.size
      depth = @open.size
      @open << node
      @each_child.call(node) do |child|
        reached = @order.key?(child) ? @order[child] : visit(child, &found)
        lowest = reached if reached && reached < lowest
      end
      yield @open.pop(@open.size - depth).each { |member| @order[member] = nil } if lowest == number
      lowest
    end
  end
  private_constant :Search

  class << self
    def tsort(each_node, each_child)
      sorted = []
      tsort_each(each_node, each_child) { |node| sorted << node }
      sorted
    end

    def tsort_each(each_node, each_child)
      return enum_for(:tsort_each, each_node, each_child) unless block_given?

      each_strongly_connected_component(each_node, each_child) do |nodes|
        raise Cyclic, "topological sort failed: #{nodes.inspect}" if nodes.size > 1

        yield nodes.first
      end
    end

    def strongly_connected_components(each_node, each_child)
      components = []
      each_strongly_connected_component(each_node, each_child) { |nodes| components << nodes }
      components
    end

    def each_strongly_connected_component(each_node, each_child, &block)
      return enum_for(:each_strongly_connected_component, each_node, each_child) unless block

      search = Search.new(each_child)
      each_node.call { |node| search.visit(node, &block) unless search.seen?(node) }
      nil
    end

    def each_strongly_connected_component_from(node, each_child, id_map = {}, stack = [], &block)
      return enum_for(:each_strongly_connected_component_from, node, each_child, id_map, stack) unless block

      Search.new(each_child, id_map, stack).visit(node, &block)
    end
  end

  def tsort = TSort.tsort(method(:tsort_each_node), method(:tsort_each_child))
  def tsort_each(&block) = TSort.tsort_each(method(:tsort_each_node), method(:tsort_each_child), &block)

  def strongly_connected_components
    TSort.strongly_connected_components(method(:tsort_each_node), method(:tsort_each_child))
  end

  def each_strongly_connected_component(&block)
    TSort.each_strongly_connected_component(method(:tsort_each_node), method(:tsort_each_child), &block)
  end

  def each_strongly_connected_component_from(node, id_map = {}, stack = [], &block)
    TSort.each_strongly_connected_component_from(node, method(:tsort_each_child), id_map, stack, &block)
  end

  def tsort_each_node = raise(NotImplementedError)
  def tsort_each_child(_node) = raise(NotImplementedError)
end
