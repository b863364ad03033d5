require "psych"
require "psych/visitors/tagged_scalars"
require "psych/visitors/tagged_collections"

module Psych
  module Visitors
    # Makes objects of Nodes. Libraries' subclasses use `@st`, `@ss` and the private methods, so those keep their names.
    class ToRuby < Visitor
      include TaggedScalars
      include TaggedCollections

      # The kinds of tag that may have a class's name after a colon.
      TAG_WITH_CLASS = %r{\A!(?:ruby/([a-z-]+)|(str|seq|map))(?::(.*))?\z}
      STANDARD_TAG = /\A(?:tag:yaml\.org,2002:|!)(str|binary|float|omap|set)\z/
      OLD_KINDS = { "str" => "string", "seq" => "array", "map" => "hash" }.freeze
      private_constant :TAG_WITH_CLASS, :STANDARD_TAG, :OLD_KINDS

      def self.create(symbolize_names: false, freeze: false, strict_integer: false, parse_symbols: true)
        scanner = ScalarScanner.new(ClassLoader.new, strict_integer:, parse_symbols:)
        new(scanner, scanner.class_loader, symbolize_names:, freeze:)
      end

      attr_reader :class_loader

      def initialize(scanner, class_loader, symbolize_names: false, freeze: false)
        super()
        @ss = scanner
        @st = {} # objects by anchor
        @class_loader = class_loader
        @symbolize_names = symbolize_names
        @freeze = freeze
        @load_tags = Psych.load_tags
        @domain_types = Psych.domain_types
        @parsed_tags = {}
      end

      def accept(node)
        object = visit(node)
        object = apply_domain_type(node.tag, object) if node.tag && !@domain_types.empty?
        @freeze ? deduplicate(object).freeze : object
      end

      def visit_Psych_Nodes_Stream(node) = node.children.map { |document| accept(document) }

      def visit_Psych_Nodes_Document(node) = accept(node.root)

      def visit_Psych_Nodes_Alias(node) = @st.fetch(node.anchor) { |anchor| raise AnchorNotDefined, anchor }

      def visit_Psych_Nodes_Scalar(node) = register(node, deserialize(node))

      def visit_Psych_Nodes_Sequence(node)
        return fill_array([], node) unless node.tag

        type = resolve_class(@load_tags[node.tag])
        type ? decode(register(node, type.allocate), node) { |coder| coder.seq = elements_of(node) } : tagged_sequence(node)
      end

      def visit_Psych_Nodes_Mapping(node)
        return fill_hash({}, node) unless node.tag

        type = resolve_class(@load_tags[node.tag])
        type ? revive(type, node) : tagged_mapping(node)
      end

      private

      def register(node, object)
        @st[node.anchor] = object if node.anchor
        object
      end

      def resolve_class(name) = class_loader.load(name)

      def deserialize(node)
        type = node.tag && resolve_class(@load_tags[node.tag])
        return decode(type.allocate, node) { |coder| coder.scalar = node.value } if type
        return node.value if node.quoted

        node.tag ? tagged_scalar(node) : @ss.tokenize(node.value)
      end

      def revive(type, node) = init_with(register(node, type.allocate), revive_hash({}, node, true), node)

      # The names of an object's fields stay Strings, whatever `symbolize_names` says.
      def revive_hash(hash, node, has_fields = false)
        node.children.each_slice(2) do |key_node, value_node|
          key = accept(key_node)
          value = accept(value_node)
          if ::String === key && key == "<<" && key_node.tag != "tag:yaml.org,2002:str"
            next if Primitive::YAML.merge(hash, value, value_node.sequence?)
          elsif ::String === key
            key = @symbolize_names && !has_fields ? key.to_sym : deduplicate(key)
          end
          hash[key] = value
        end
        hash
      end

      def init_with(object, fields, node)
        return decode(object, node) { |coder| coder.map = fields } if object.respond_to?(:init_with)

        fields.each { |name, value| object.instance_variable_set(:"@#{name}", value) }
        object
      end

      def deduplicate(object) = ::String === object ? -object : object

      # The block fills in a Coder for the object's `init_with`, if it has one.
      helper def decode(object, node, &block)
        object.init_with(Coder.new(node.tag).tap(&block)) if object.respond_to?(:init_with)
        object
      end

      helper def elements_of(node) = node.children.map { |child| accept(child) }

      helper def fill_array(array, node)
        register(node, array)
        node.children.each { |child| array.push(accept(child)) }
        array
      end

      helper def fill_hash(hash, node) = revive_hash(register(node, hash), node)

      # The kind of object that a node's tag asks for, and the name of its class. Either may be nil.
      helper def kind_and_class(node)
        @parsed_tags[node.tag] ||=
          case node.tag
          when TAG_WITH_CLASS then [$1 || OLD_KINDS[$2], $3]
          when STANDARD_TAG then [OLD_KINDS.fetch($1, $1), nil]
          else []
          end
      end

      helper def apply_domain_type(tag, object)
        name = tag.sub(%r{\A[!/]+}, "").sub(%r{,\d+\K/}, ":")
        full_tag, block = @domain_types[name.start_with?("tag:", "x-private:") ? name : "tag:#{name}"]
        block ? block.call(full_tag, object) : object
      end
    end

    class NoAliasRuby < ToRuby
      def visit_Psych_Nodes_Alias(_node) = raise(AliasesNotEnabled)
    end

    Shortcuts.watch(ToRuby, NoAliasRuby)
  end
end
