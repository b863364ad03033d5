require "psych"

module Psych
  # A YAML text as a tree, with its tags, anchors and styles.
  module Nodes
    class Node
      include Enumerable

      attr_reader :children, :tag
      attr_accessor :start_line, :start_column, :end_line, :end_column

      def initialize
        @children = []
      end

      # Children come before their parents.
      def each(&block) = block ? Visitors::DepthFirst.new(block).accept(self) : to_enum

      def to_ruby(symbolize_names: false, freeze: false, strict_integer: false, parse_symbols: true)
        Visitors::ToRuby.create(symbolize_names:, freeze:, strict_integer:, parse_symbols:).accept(self)
      end
      alias transform to_ruby

      def yaml(io = nil, options = {})
        return yaml(Text.new, options).string unless io

        Visitors::Emitter.new(io, options).accept(self)
        io
      end
      alias to_yaml yaml

      def stream? = Stream === self
      def document? = Document === self
      def sequence? = Sequence === self
      def mapping? = Mapping === self
      def scalar? = Scalar === self
      def alias? = Alias === self
    end

    # As much of a StringIO as an Emitter needs.
    class Text
      def string = (@string ||= +"")

      def write(text) = string.append_as_bytes(text)
    end

    # What sequences and mappings share.
    module Collection
      ANY = 0
      BLOCK = 1
      FLOW = 2

      attr_accessor :anchor, :tag, :implicit, :style

      def initialize(anchor = nil, tag = nil, implicit = true, style = BLOCK)
        super()
        @anchor = anchor
        @tag = tag
        @implicit = implicit
        @style = style
      end
    end
    private_constant :Text, :Collection

    class Sequence < Node
      include Collection
    end

    # Its children are keys and values in turn.
    class Mapping < Node
      include Collection
    end

    class Stream < Node
      ANY = 0
      UTF8 = 1
      UTF16LE = 2
      UTF16BE = 3

      attr_accessor :encoding

      def initialize(encoding = UTF8)
        super()
        @encoding = encoding
      end
    end

    class Document < Node
      attr_accessor :version, :tag_directives, :implicit, :implicit_end

      def initialize(version = [], tag_directives = [], implicit = false)
        super()
        @version, @tag_directives, @implicit, @implicit_end = version, tag_directives, implicit, true
      end

      def root = children[0]
    end

    class Scalar < Node
      ANY = 0
      PLAIN = 1
      SINGLE_QUOTED = 2
      DOUBLE_QUOTED = 3
      LITERAL = 4
      FOLDED = 5

      # `plain` and `quoted` say whether the tag can be left out in such a style.
      attr_accessor :value, :anchor, :tag, :plain, :quoted, :style

      def initialize(value, anchor = nil, tag = nil, plain = true, quoted = false, style = ANY) # rubocop:disable Lint/MissingSuper
        @value = value
        @anchor = anchor
        @tag = tag
        @plain = plain
        @quoted = quoted
        @style = style
      end
    end

    class Alias < Node
      attr_accessor :anchor

      def initialize(anchor) # rubocop:disable Lint/MissingSuper
        @anchor = anchor
      end
    end
  end
end
