require "psych"

module Psych
  module Visitors
    # Writes Nodes to an IO.
    class Emitter < Visitor
      def initialize(io, options = {})
        super()
        @handler = Psych::Emitter.new(io)
        @handler.indentation = options[:indentation] if options[:indentation]
        @handler.line_width = options[:line_width] if options[:line_width]
        @handler.canonical = options[:canonical] if options[:canonical]
      end

      def visit_Psych_Nodes_Stream(node)
        @handler.start_stream(node.encoding)
        visit_children(node).end_stream
      end

      def visit_Psych_Nodes_Document(node)
        @handler.start_document(node.version, node.tag_directives, node.implicit)
        visit_children(node).end_document(node.implicit_end)
      end

      def visit_Psych_Nodes_Sequence(node)
        @handler.start_sequence(node.anchor, node.tag, node.implicit, node.style)
        visit_children(node).end_sequence
      end

      def visit_Psych_Nodes_Mapping(node)
        @handler.start_mapping(node.anchor, node.tag, node.implicit, node.style)
        visit_children(node).end_mapping
      end

      def visit_Psych_Nodes_Scalar(node) = @handler.scalar(node.value, node.anchor, node.tag, node.plain, node.quoted, node.style)

      def visit_Psych_Nodes_Alias(node) = @handler.alias(node.anchor)

      helper def visit_children(node)
        node.children.each { |child| accept(child) }
        @handler
      end

      Shortcuts.watch(self)
    end
  end
end
