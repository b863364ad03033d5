module Gem
  # Lets a class mark methods as on their way out.
  module Deprecate
    class << self
      # Whether the warnings are turned off.
      def skip = @skip || false #: bool
      attr_writer :skip #: bool
    end

    # Runs the block with the warnings off.
    #: [T] () { () -> T } -> T
    def skip_during
      before = Deprecate.skip
      Deprecate.skip = true
      yield
    ensure
      Deprecate.skip = before
    end

    # Makes the method `name` warn of its removal, and of its replacement unless that is `:none`.
    #: (Symbol, Symbol | String, Integer, Integer) -> void
    def deprecate(name, replacement, year, month)
      original = :"_deprecated_#{name}"
      advice = replacement == :none ? " with no replacement" : "; use #{replacement} instead"
      notice = "is deprecated#{advice}. It will be removed on or after #{format("%4d-%02d", year, month)}."
      alias_method original, name
      define_method(name) do |*arguments, &block|
        title = is_a?(Module) ? "#{self}.#{name}" : "#{self.class}##{name}"
        place = caller_locations(1, 1).first
        warn "NOTE: #{title} #{notice}\n#{title} called from #{place&.path}:#{place&.lineno}." unless Deprecate.skip
        __send__(original, *arguments, &block)
      end
      ruby2_keywords name
    end

    module_function :skip_during, :deprecate
  end
end
