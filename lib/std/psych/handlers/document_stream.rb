require "psych"

module Psych
  module Handlers
    # Gives each document to a block as soon as it ends, and keeps none.
    class DocumentStream < TreeBuilder
      def initialize(&block)
        super()
        @block = block
      end

      def end_document(implicit_end = !streaming?)
        document = super
        root.children.pop
        @block.call(document)
      end
    end
  end
end
