require "psych"

module Psych
  # YAML that is also JSON: brackets, double quotes and no tags.
  module JSON
    # For a Handler.
    module YAMLEvents
      def start_document(version, directives, _implicit) = super(version, directives, !streaming?)

      def end_document(implicit_end = !streaming?) = super

      def start_sequence(anchor, _tag, _implicit, _style) = super(anchor, nil, true, Nodes::Sequence::FLOW)

      def start_mapping(anchor, _tag, _implicit, _style) = super(anchor, nil, true, Nodes::Mapping::FLOW)

      def scalar(value, anchor, tag, plain, quoted, style)
        tag == "tag:yaml.org,2002:null" ? super("null", nil, nil, true, false, Nodes::Scalar::PLAIN) : super
      end
    end

    # For a YAMLTree.
    module RubyEvents
      def visit_String(text) = @emitter.scalar(text.to_s, nil, nil, false, true, Nodes::Scalar::DOUBLE_QUOTED)
      alias visit_Symbol visit_String

      def visit_Time(time) = visit_String(format_time(time))

      def visit_DateTime(time) = visit_Time(time.to_time)
    end

    class TreeBuilder < Psych::TreeBuilder
      include YAMLEvents
    end
  end

  module Visitors
    class JSONTree < YAMLTree
      include Psych::JSON::RubyEvents

      def self.create(options = {}) = super(options, Psych::JSON::TreeBuilder.new)

      def accept(object) = object.respond_to?(:encode_with) ? dump_coder(object) : visit(object)
    end
  end

  module JSON
    class Stream < Visitors::JSONTree
      include Streaming
      extend Streaming::ClassMethods

      class Emitter < Psych::Stream::Emitter
        include YAMLEvents
      end
    end
  end
end
