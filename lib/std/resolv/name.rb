# frozen_string_literal: true

class Resolv
  class DNS
    module Label
      def self.split(text) = text.split(".").reject(&:empty?).map { |label| Str.new(label) } #: Array[Str]

      # A part of a name. Case doesn't count in ASCII letters (RFC 4343).
      class Str
        attr_reader :string, :downcase #: String

        #: (String) -> void
        def initialize(string)
          @string = string
          @downcase = string.b.downcase
        end

        def to_s = string #: String
        def inspect = "#<#{self.class} #{self}>" #: String
        def ==(other) = other.is_a?(Str) && downcase == other.downcase #: bool
        alias eql? ==
        def hash = downcase.hash #: Integer
      end
    end

    # A domain name. It is absolute if it was written with a dot at the end.
    class Name
      #: (Name | String) -> Name
      def self.create(name)
        return name if name.is_a?(Name)
        raise ArgumentError, "cannot interpret as DNS name: #{name.inspect}" unless name.is_a?(String)

        new(Label.split(name), name.end_with?("."))
      end

      #: (Array[Label::Str | String], ?bool) -> void
      def initialize(labels, absolute = true)
        @labels = labels.map { |label| label.is_a?(String) ? Label::Str.new(label) : label }
        @absolute = absolute
      end

      def absolute? = @absolute #: bool
      def to_a = @labels #: Array[Label::Str]
      def length = @labels.length #: Integer
      def [](index) = @labels[index] #: Label::Str?
      def to_s = @labels.join(".") #: String
      def inspect = "#<#{self.class}: #{self}#{"." if absolute?}>" #: String
      def ==(other) = other.is_a?(Name) && absolute? == other.absolute? && to_a == other.to_a #: bool
      alias eql? ==
      def hash = [@labels, @absolute].hash #: Integer

      #: (Name) -> bool
      def subdomain_of?(other)
        raise ArgumentError, "not a domain name: #{other.inspect}" unless other.is_a?(Name)

        absolute? == other.absolute? && length > other.length && @labels.last(other.length) == other.to_a
      end
    end
  end
end
