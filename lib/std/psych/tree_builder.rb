require "psych"

module Psych
  # A Handler that makes Nodes. Each event answers the node that it made or closed.
  class TreeBuilder < Handler
    attr_reader :root

    def initialize
      super
      @root = @last = nil
      @stack = []
      @start_line = @start_column = @end_line = @end_column = nil
    end

    def event_location(start_line, start_column, end_line, end_column)
      @start_line = start_line
      @start_column = start_column
      @end_line = end_line
      @end_column = end_column
    end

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
      node.start_line = @start_line
      node.start_column = @start_column
      @last.children << node if @last
      node
    end

    helper def note_end(node)
      node.end_line = @end_line
      node.end_column = @end_column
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
