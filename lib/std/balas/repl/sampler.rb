require "pp" # rubocop:disable Lint/RedundantRequireStatement

module Balas
  class REPL
    # Pretty-prints the start of a value, so that a huge one takes no longer to show than a small one.
    class Sampler < PP
      # How far nesting is followed, in columns of indentation.
      MAX_INDENT = 200
      SHORT_STRING = 20

      # The text is longer than `characters` if, and only if, the whole would be.
      #: (untyped, Integer, Integer) -> String
      def self.sample(value, width, characters)
        format(+"", width) { |sampler| sampler.take(value, characters) }
      end

      #: (untyped, Integer) -> void
      def take(value, characters)
        @room = characters
        Kernel.catch(self) { pp(value) }
      end

      #: (String, ?Integer) -> void
      def text(content, width = content.length)
        super(Reflection.readable(content[0, @room + 1]), width)
        Kernel.throw self if (@room -= content.length).negative?
      end

      #: (untyped) -> void
      def pp(object)
        return text("...") if indent > MAX_INDENT
        return text(Reflection.address_form(object)) unless Reflection.method?(object, "inspect")
        return text(object[0, @room + 1].inspect) if Reflection.class_of(object) == String
        return text(object.inspect.to_s) if own_inspect?(object)

        Array === object && object.first(@room).all? { |item| small?(item) } ? fill(object) : super
      rescue StandardError, ScriptError, SystemStackError, NoMemoryError => e
        text "#{Reflection.address_form(object)} (its inspect raised #{Reflection.class_of(e)})"
      end

      private

      # Whether the object says more particularly how to inspect it than how to pretty-print it.
      #: (untyped) -> bool
      def own_inspect?(object)
        return true unless Reflection.method?(object, "pretty_print")

        inspector, printer = %i[inspect pretty_print].map { |name| Reflection.ask(object, :method, name).owner }
        Reflection.ask_module(inspector, :<, printer)
      end

      #: (untyped) -> bool
      def small?(item)
        case item
        when Numeric, Symbol, nil, true, false then true
        else String === item && item.size <= SHORT_STRING
        end
      end

      # One item to a line would only waste the screen.
      #: (Array[untyped]) -> void
      def fill(array)
        comma = lambda do
          text ","
          fill_breakable
        end
        group(1, "[", "]") { seplist(array, comma) { |item| pp(item) } }
      end
    end
  end
end
