module Balas
  class REPL
    # Writes results and messages, in colour if that is wanted.
    class Printer
      DEFAULT_WIDTH = 80
      MAX_LINES = 30
      MAX_CHARACTERS = 2000
      PARTS = { String => "characters", Array => "elements", Hash => "entries" }.freeze

      STYLES = { string: 32, symbol: 33, number: 34, constant: 36, error: 31, note: 2, heading: 1 }.freeze
      VALUE_PARTS = /
        (?<string>"(?:[^"\\]|\\.)*+"?)
        | (?<symbol>(?<![\w:]):[a-z_]\w*[?!=]?|\b[a-z_]\w*[?!]?:(?=\s))
        | (?<constant>\b[A-Z]\w*)
        | (?<number>\b(?:\d+(?:\.\d+)?(?:e[-+]\d+)?|nil|true|false)\b)
      /x

      #: (bool) -> void
      def initialize(colour)
        @colour = colour
      end

      #: () -> Integer
      def width = (STDOUT.tty? && Primitive::OS.window_size(STDOUT.fileno).last.nonzero?) || DEFAULT_WIDTH

      #: (String) -> void
      def line(text) = STDOUT.puts(text)

      #: (String) -> void
      def note(text) = line(paint(text, :note))

      #: (String) -> void
      def error(text) = line(paint(cut(text), :error))

      #: (String, Symbol) -> String
      def paint(text, style) = @colour ? "\e[#{STYLES.fetch(style)}m#{text}\e[0m" : text

      #: (String) -> String
      def code(text) = @colour ? Primitive::Repl.colour_code(text) : text

      #: (untyped) -> void
      def result(value)
        whole = describe(value)
        text = cut(whole)
        is_cut = text != whole
        text = text.gsub(VALUE_PARTS) { |part| paint(part, $~.names.find { |name| $~[name] }.to_sym) } if @colour
        line "=> #{text.gsub("\n", "\n   ")}"
        note "   (#{size_of(value)}`pp _` shows it all)" if is_cut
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

      #: (untyped) -> String
      def describe(value)
        require "balas/repl/sampler"
        Sampler.sample(value, width - "=> ".size, MAX_CHARACTERS)
      end

      #: (untyped) -> String?
      def size_of(value)
        parts = PARTS[Reflection.class_of(value)]
        "#{value.size} #{parts}; " if parts && value.size > 1
      end

      #: (String) -> String
      def cut(text)
        text = Reflection.readable(text)
        kept = text[0, MAX_CHARACTERS].lines.first(MAX_LINES).join
        kept.size < text.size ? "#{kept}..." : kept
      end
    end
  end
end
