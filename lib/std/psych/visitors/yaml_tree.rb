require "psych"
require "psych/visitors/scalar_visits"
require "psych/visitors/collection_visits"

module Psych
  module Visitors
    # Turns objects into events for a Handler, which by default makes Nodes of them. Libraries' subclasses use
    # `@emitter` and the private methods, so those keep their names.
    class YAMLTree < Visitor
      include ScalarVisits
      include CollectionVisits

      def self.create(options = {}, emitter = nil) = new(emitter || TreeBuilder.new, ScalarScanner.new(ClassLoader.new), options)

      attr_reader :started, :finished
      alias started? started
      alias finished? finished

      def initialize(emitter, scanner, options)
        super()
        @emitter = emitter
        @ss = scanner
        @options = options
        @started = @finished = false
        @nodes = {}.compare_by_identity
        @anchor_count = 0
        @line_width = options[:line_width]
        return unless @line_width && @line_width < -1

        raise ArgumentError, "Invalid line_width #{@line_width}, must be non-negative or -1 for unlimited."
      end

      def start(encoding = Nodes::Stream::UTF8)
        @started = true
        @emitter.start_stream(encoding)
      end

      def finish
        @finished = true
        @emitter.end_stream
      end

      def tree
        finish unless finished?
        @emitter.root
      end

      def push(object)
        start unless started?
        @emitter.start_document(version_numbers, [], false)
        accept(object)
        @emitter.end_document(!@emitter.streaming?)
        self
      end
      alias << push

      def accept(object)
        node = @nodes[object]
        return @emitter.alias(node.anchor ||= (@anchor_count += 1).to_s) if node

        object.respond_to?(:encode_with) ? dump_coder(object) : visit(object)
      end

      private

      # Later appearances of `object` will be aliases of `node`. A Handler that makes no nodes can't have any.
      def register(object, node)
        @nodes[object] = node if Nodes::Node === node
        node
      end

      def dump_coder(object)
        coder = Coder.new(object_tag(object.class))
        object.encode_with(coder)
        tag, style = coder.tag, coder.style
        case coder.type
        when :map then mapping(object, tag, style, coder.implicit) { write_pairs(coder.map) }
        when :seq then sequence(nil, tag, style) { coder.seq.each { |element| accept(element) } }
        when :scalar then @emitter.scalar(coder.scalar, nil, tag, tag.nil?, false, style)
        when :object then accept(coder.object)
        end
      end

      def dump_ivars(object) = object.instance_variables.each { |name| field(name[1..], object.instance_variable_get(name)) }

      def format_time(time, utc = time.utc?) = time.strftime("%Y-%m-%d %H:%M:%S.%9N #{utc ? "Z" : "%:z"}")

      helper def version_numbers
        version = @options[:version]
        return version if ::Array === version
        return version.split(".").map(&:to_i) if ::String === version

        version || @options[:header] ? [1, 1] : []
      end

      helper def object_tag(type) = Psych.dump_tags[type] || class_tag("object", type == ::Object ? nil : type.name)

      helper def class_tag(kind, name) = name ? "!ruby/#{kind}:#{name}" : "!ruby/#{kind}"

      # The block writes the contents. `object` is what they stand for, or nil if it needs no anchor.
      helper def mapping(object, tag = nil, style = Nodes::Mapping::BLOCK, implicit = tag.nil?)
        node = @emitter.start_mapping(nil, tag, implicit, style)
        register(object, node) unless nil.equal?(object)
        yield
        @emitter.end_mapping
      end

      helper def sequence(object, tag = nil, style = Nodes::Sequence::BLOCK)
        node = @emitter.start_sequence(nil, tag, tag.nil?, style)
        register(object, node) if object
        yield
        @emitter.end_sequence
      end

      helper def word(text, tag = nil) = @emitter.scalar(text, nil, tag, tag.nil?, false, Nodes::Scalar::ANY)

      helper def field(name, value)
        word(name)
        accept(value)
      end

      helper def write_pairs(hash, stringifies = false)
        hash.each do |key, value|
          accept(stringifies && ::Symbol === key ? key.to_s : key)
          accept(value)
        end
      end
    end

    # The YAMLTree of `safe_dump`.
    class RestrictedYAMLTree < YAMLTree
      PLAIN_CLASSES = [NilClass, TrueClass, FalseClass, Integer, Float, String, Array, Hash].freeze
      private_constant :PLAIN_CLASSES

      def initialize(emitter, scanner, options)
        super
        @permitted_classes = PLAIN_CLASSES + Array(options[:permitted_classes])
        @permitted_symbols = Array(options[:permitted_symbols])
      end

      def accept(object)
        raise BadAlias, "Tried to dump an aliased object" if @nodes.key?(object) && !@options[:aliases]
        return super if @permitted_classes.include?(object.class) || (Symbol === object && @permitted_symbols.include?(object))

        type = object.class
        raise DisallowedClass.new("dump", Symbol === object ? "Symbol(#{object.inspect})" : type.name || type.inspect)
      end
    end

    Shortcuts.watch(YAMLTree, RestrictedYAMLTree)
  end
end
