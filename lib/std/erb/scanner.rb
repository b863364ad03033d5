# frozen_string_literal: true

class ERB
  class Compiler
    # A line of code that starts with %.
    class PercentLine
      attr_reader :value
      alias to_s value

      def initialize(value)
        @value = value
      end
    end

    # Cuts a template's bytes into tokens: text, tags, PercentLines, and :cr for a line end that is trimmed.
    # The compiler sets `stag` while a tag is open.
    class Scanner
      DEFAULT_STAGS = %w[<%% <%= <%# <%].freeze
      DEFAULT_ETAGS = ["%%>", "%>"].freeze

      @scanner_map = {}
      @default_scanner = self
      @patterns = {}

      class << self
        attr_writer :default_scanner

        def register_scanner(klass, trim_mode, percent) = @scanner_map[[trim_mode, percent]] = klass
        alias regist_scanner register_scanner

        def make_scanner(source, trim_mode, percent)
          @scanner_map.fetch([trim_mode, percent], @default_scanner).new(source, trim_mode, percent)
        end

        # A Regexp for the first of some tokens. Few lists ever occur, so each is compiled once.
        def pattern_for(tokens) = @patterns[tokens] ||= Regexp.union(tokens)
      end

      attr_accessor :stag
      attr_reader :stags, :etags

      def initialize(source, trim_mode, percent)
        @src = source
        @trim_mode = trim_mode
        @percent = percent
        @stag = nil
        @stags = DEFAULT_STAGS
        @etags = DEFAULT_ETAGS
      end

      def scan(&emit)
        outside = Scanner.pattern_for(tokens_outside_tags)
        inside = Scanner.pattern_for(@trim_mode == "-" ? ["-%>", *etags] : etags)
        @position = 0
        while @position < @src.size
          next percent_line(&emit) if @percent && !stag && line_start? && @src[@position] == "%"

          match = (stag ? inside : outside).match(@src, @position)
          text = @src[@position...match&.begin(0)]
          yield text unless text.empty?
          break unless match

          @position = match.end(0)
          emit_token(match[0], &emit)
        end
      end

      private

      def tokens_outside_tags
        tokens = @trim_mode == "-" ? [/^[ \t]*<%-/, "<%-", *stags] : stags
        tokens += etags if @trim_mode == ">" || @trim_mode == "<>"
        @percent || (@trim_mode && @trim_mode != "-") ? tokens + ["\n"] : tokens
      end

      def emit_token(token)
        return yield "<%" if token.end_with?("<%-")
        return yield token unless token == "%>" || token == "-%>"

        yield "%>"
        return unless token == "-%>" || @trim_mode == ">" || @trim_mode == "<>"

        line_end = @src[@position, 2][/\A\r?\n/] or return
        yield @trim_mode == "<>" && !line_opens_with_tag? ? "\n" : :cr
        @position += line_end.size
      end

      # A line that starts with %% is an ordinary one that starts with %.
      def percent_line
        @position += 1
        return if @src[@position] == "%"

        line_end = @src.index("\n", @position) || @src.size
        yield PercentLine.new(@src[@position...line_end].chomp)
        @position = line_end + 1
      end

      def line_start? = @position.zero? || @src[@position - 1] == "\n"

      def line_opens_with_tag?
        start = (@src.rindex("\n", @position - 1) || -1) + 1
        @src[start, 3].match?(/\A<%(?!%)/)
      end
    end

    # The names under which gems subclass the scanner.
    SimpleScanner = TrimScanner = ExplicitScanner = Scanner
  end
end
