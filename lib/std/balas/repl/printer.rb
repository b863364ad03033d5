module Balas
  class REPL
    # Writes results and messages, in colour if that is wanted.
    class Printer
      DEFAULT_WIDTH = 80
      MAX_LINES = 40
      MAX_CHARACTERS = 4000
      # No more of a collection than this is inspected, so that a huge one is shown at once.
      MAX_ITEMS = 1000

      STYLES = { string: 32, symbol: 33, number: 34, constant: 36, error: 31, note: 2, heading: 1 }.freeze
      VALUE_PARTS = /
        (?<string>"(?:[^"\\]|\\.)*+")
        | (?<symbol>(?<![\w:]):[a-z_]\w*[?!=]?|\b[a-z_]\w*[?!]?:(?=\s))
        | (?<constant>\b[A-Z]\w*)
        | (?<number>\b(?:\d+(?:\.\d+)?(?:e[-+]\d+)?|nil|true|false)\b)
      /x

      attr_writer :width #: Integer?

      #: (bool) -> void
      def initialize(colour)
        @colour = colour
        @width = nil
      end

      #: () -> Integer
      def width = @width || DEFAULT_WIDTH

      #: (String) -> void
      def line(text) = STDOUT.puts(text)

      #: (String) -> void
      def note(text) = line(paint(text, :note))

      #: (String) -> void
      def error(text) = line(paint(cut(text), :error))

      #: (String, Symbol) -> String
      def paint(text, style) = @colour ? "\e[#{STYLES.fetch(style)}m#{text}\e[0m" : text

      #: (String) -> String
      def code(text) = @colour ? Primitive.colour_code(text) : text

      #: (untyped) -> void
      def result(value)
        sample, omitted = abridge(value)
        text = cut(describe(sample))
        text = text.gsub(VALUE_PARTS) { |part| paint(part, $~.names.find { |name| $~[name] }.to_sym) } if @colour
        line "=> #{text.gsub("\n", "\n   ")}"
        note "   (#{omitted})" if omitted
      end

      # Writes `words` after a heading, filling the lines.
      #: (String, Array[String | Symbol]) -> void
      def list(heading, words)
        return if words.empty?

        line paint("#{heading}:", :heading)
        rows = words.each_with_object([+""]) do |word, lines|
          lines << +"" if !lines.last.empty? && lines.last.size + word.size + 2 >= width
          lines.last << "  #{word}"
        end
        rows.each { |row| line row }
      end

      private

      # The start of a large String, Array or Hash, and a remark on its full size.
      #: (untyped) -> [untyped, String?]
      def abridge(value)
        type = Reflection.class_of(value)
        if type == String && value.size > MAX_CHARACTERS
          [value[0, MAX_CHARACTERS], "#{value.size} characters in all"]
        elsif type == Array && value.size > MAX_ITEMS
          [value.first(MAX_ITEMS), "#{value.size} elements in all"]
        elsif type == Hash && value.size > MAX_ITEMS
          [value.first(MAX_ITEMS).to_h, "#{value.size} entries in all"]
        else
          [value, nil]
        end
      end

      #: (untyped) -> String
      def describe(value)
        return Reflection.address_form(value) unless Reflection.method?(value, "inspect")

        text = readable(value.inspect.to_s)
        fits = text.size + "=> ".size <= width
        fits || flat?(value) || !(Kernel === value) ? text : pretty(value)
      rescue StandardError, ScriptError, SystemStackError, NoMemoryError => e
        "#{Reflection.address_form(value)} (its inspect raised #{Reflection.class_of(e)})"
      end

      # Whether one item to a line would only waste the screen.
      #: (untyped) -> bool
      def flat?(value)
        String === value || (Array === value && value.all? { |item| Numeric === item || Symbol === item })
      end

      #: (untyped) -> String
      def pretty(value)
        require "pp"
        readable(PP.pp(value, +"", width - "=> ".size).chomp)
      end

      #: (String) -> String
      def readable(text) = text.encode("UTF-8", invalid: :replace, undef: :replace).scrub

      #: (String) -> String
      def cut(text)
        kept = readable(text[0, MAX_CHARACTERS]).lines.first(MAX_LINES).join
        kept.size < text.size ? "#{kept}..." : kept
      end
    end
  end
end
