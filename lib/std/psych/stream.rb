require "psych"

module Psych
  # Makes a YAMLTree write each object to an IO at once. What is written can't be given an anchor later, so an object
  # that appears twice is written twice.
  module Streaming
    module ClassMethods
      def new(io) = super(const_get(:Emitter).new(io), ScalarScanner.new(ClassLoader.new), {})
    end

    def start(encoding = Nodes::Stream::UTF8)
      started = super
      return started unless block_given?

      begin
        yield self
        started
      ensure
        finish
      end
    end

    private def register(_object, node) = node
  end

  class Stream < Visitors::YAMLTree
    include Streaming
    extend Streaming::ClassMethods

    class Emitter < Psych::Emitter
      def streaming? = true

      def end_document(implicit_end = false) = super
    end
  end
end
