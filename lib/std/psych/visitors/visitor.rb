require "psych"

module Psych
  module Visitors
    # Calls `visit_A_B` for an instance of A::B, or else the like for its nearest superclass.
    class Visitor
      def accept(target) = visit(target)

      private

      def visit(target)
        type = target.class
        __send__((@visits ||= {}.compare_by_identity)[type] ||= visit_for(type), target)
      end

      helper def visit_for(type)
        raise TypeError, "#{self.class} can't visit that object" unless type

        name = type.name && :"visit_#{type.name.gsub("::", "_")}"
        name && respond_to?(name, true) ? name : visit_for(type.superclass)
      end
    end

    class DepthFirst < Visitor
      def initialize(block)
        super()
        @block = block
      end

      private def visit_Psych_Nodes_Node(node)
        node.children&.each { |child| visit(child) }
        @block.call(node)
      end
    end
  end
end
