require "psych"

module Psych
  # A Handler that makes Nodes. Each event answers the node that it made or closed.
  class TreeBuilder < Handler
    attr_reader :root

    def initialize
      super
      @root = @last = nil
      @stack = []
      @place = []
    end

    # The line and column where the next event starts, and those where it ends.
    def event_location(*place) = (@place = place)

    def start_stream(encoding) = enter(@root = attach(Nodes::Stream.new(encoding)))

    def start_document(version, directives, implicit) = enter(attach(Nodes::Document.new(version, directives, implicit)))

    def start_sequence(anchor, tag, implicit, style) = enter(attach(Nodes::Sequence.new(anchor, tag, implicit, style)))

    def start_mapping(anchor, tag, implicit, style) = enter(attach(Nodes::Mapping.new(anchor, tag, implicit, style)))

    def scalar(value, anchor, tag, plain, quoted, style)
      note_end(attach(Nodes::Scalar.new(value, anchor, tag, plain, quoted, style)))
    end

    def alias(anchor) = note_end(attach(Nodes::Alias.new(anchor)))

    def end_sequence = leave

    def end_mapping = leave

    def end_document(implicit_end = !streaming?) = leave.tap { |document| document.implicit_end = implicit_end }

    def end_stream = leave

    helper def attach(node)
      node.start_line = @place[0]
      node.start_column = @place[1]
      @last.children << node if @last
      node
    end

    helper def note_end(node)
      node.end_line = @place[2]
      node.end_column = @place[3]
      node
    end

    helper def enter(node)
      @stack << node
      @last = node
    end

    helper def leave
      @last = @stack[-2]
      note_end(@stack.pop)
    end

    Shortcuts.watch(self)
  end
end
