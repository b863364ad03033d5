require "balas/repl/results"

module Balas
  class REPL
    # What can be told of an expression's value without running it: its class, that of its elements, and perhaps the
    # value itself.
    class Guess
      LITERAL_KEY = /\A\s*(?::(?<symbol>\w+[?!]?)|(?<integer>-?\d+)|(?<quote>["'])(?<string>[^"'\\#]*)\k<quote>)\s*\z/
      ONE_CALL = /\A\s*(?:&:|(?:it|_1)\.|\|(\w+)\|\s*\1\.)(\w+[?!]?)\s*\z/

      #: (untyped) -> Guess
      def self.of(value) = new(Reflection.dispatch_class(value), known: [value])

      # From a name such as `String` or `Array[Integer]`.
      #: (String) -> Guess?
      def self.named(name)
        outer, inner = name.delete_suffix("]").split("[", 2)
        new(Object.const_get(outer), element: inner && named(inner)) if outer && Object.const_defined?(outer)
      end

      attr_reader :owner #: Module

      # `known` holds the value, or is empty.
      #: (Module, ?element: Guess?, ?known: Array[untyped]) -> void
      def initialize(owner, element: nil, known: [])
        @owner = owner
        @element = element
        @known = known
      end

      # The result of a call, from the text of its parts, or nil if it could be anything.
      #: (String, String, String) -> Guess?
      def after(name, arguments, block)
        return unless Reflection.method_in?(@owner, name)
        return Guess.new(@known.first) if name == "new" && Class === @known.first

        stored(name, arguments) || listed(name, arguments, block)
      end

      private

      # What the value holds, if the call would only fetch that.
      #: (String, String) -> Guess?
      def stored(name, arguments)
        return if @known.empty?

        place = Primitive::Repl.stored_answer(@owner, name.to_sym)
        return Guess.of(core(Struct, :[], place)) if Integer === place
        return Guess.of(core(Kernel, :instance_variable_get, place)) if place&.start_with?("@")

        key = literal(arguments) if name == "[]" || name == "fetch"
        return Guess.of(core(Hash, :fetch, key, nil)) if key && a?(Hash) && core(Hash, :key?, key)

        Guess.of(core(Array, :at, key)) if Integer === key && a?(Array)
      end

      #: (String) -> (Symbol | Integer | String)?
      def literal(text)
        match = LITERAL_KEY.match(text)
        match && (match[:symbol]&.to_sym || match[:integer]&.to_i || match[:string])
      end

      #: (String, String, String) -> Guess?
      def listed(name, arguments, block)
        if a?(Enumerable) && Results::ITERATORS.include?(name) && block.empty? && !arguments.include?("&")
          return Guess.new(a?(Enumerator::Lazy) ? @owner : Enumerator, element:)
        end

        case (result = Results.of(@owner, name))
        when String then Guess.named(result)
        when :same then self
        when :element then element
        when :some then arguments.empty? ? element : collection_of(element)
        when :slice then arguments.match?(/,|\.\./) ? collection_of(element) : element
        when :elements then collection_of(element)
        when :groups then collection_of(collection_of(element))
        when :mapped then collection_of(mapped(block.empty? ? arguments : block))
        when :keys then collection_of(first_of_pair(0))
        when :values then collection_of(first_of_pair(1))
        when :value then first_of_pair(1)
        end
      end

      #: (Guess?) -> Guess
      def collection_of(element) = Guess.new(Array, element:)

      # The result of a block that makes one call on its argument.
      #: (String) -> Guess?
      def mapped(block)
        match = ONE_CALL.match(block)
        match && element&.after(match[2], "", "")
      end

      # The first element stands for them all.
      #: () -> Guess?
      def element
        return Guess.new(Array) if a?(Hash)
        return @element if @known.empty?
        return Guess.of(core(Range, :begin)) if a?(Range)

        Guess.of(core(Array, :first)) if a?(Array) && !core(Array, :empty?)
      end

      #: (Integer) -> Guess?
      def first_of_pair(index)
        core(Hash, :each_pair) { |pair| return Guess.of(pair[index]) } unless @known.empty?
        nil
      end

      #: (Module) -> bool
      def a?(mod) = Reflection.ask_module(@owner, :<=, mod) == true

      # Calls a core method on the value, whatever its own class has put in that method's place.
      #: (Module, Symbol, *untyped) ?{ (untyped) -> void } -> untyped
      def core(mod, name, *arguments, &) = mod.instance_method(name).bind_call(@known.first, *arguments, &)
    end
  end
end
