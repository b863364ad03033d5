module Psych
  # What an object's `encode_with` fills in, and its `init_with` reads. `type` says which of the contents counts.
  class Coder
    attr_accessor :tag, :style, :implicit, :object
    attr_reader :type, :seq

    def initialize(tag)
      @tag = tag
      @type = :map
      @style = Nodes::Mapping::BLOCK
      @implicit = false
      @map = {}
      @seq = []
      @scalar = @object = nil
    end

    def [](key) = hold(:map, @map)[key]

    def []=(key, value)
      hold(:map, @map)[key] = value
    end
    alias add []=

    def map(tag = @tag, style = @style)
      @tag, @style = tag, style
      yield self if block_given?
      @map
    end

    def scalar(*tag_and_text)
      unless tag_and_text.empty?
        warn "Coder#scalar(a,b,c) is deprecated", uplevel: 1 if $VERBOSE
        represent_scalar(tag_and_text[0], tag_and_text[1])
      end
      @scalar
    end

    def map=(hash)
      @map = hold(:map, hash)
    end

    def seq=(array)
      @seq = hold(:seq, array)
    end

    def scalar=(text)
      @scalar = hold(:scalar, text)
    end

    def represent_map(tag, hash) = (@map = hold(:map, hash, tag))

    def represent_seq(tag, array) = (@seq = hold(:seq, array, tag))

    def represent_scalar(tag, text) = (@scalar = hold(:scalar, text, tag))

    def represent_object(tag, object) = (@object = hold(:object, object, tag))

    helper def hold(type, contents, tag = @tag)
      @type = type
      @tag = tag
      contents
    end
  end
end
