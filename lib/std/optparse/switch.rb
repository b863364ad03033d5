class OptionParser
  # One option. There is a subclass for each way of taking an argument, whose `parse(attached, argv)` returns what is
  # left of the word, the block, and the value. `attached` is what came in the same word as the option. An argument
  # that doesn't fit the pattern is yielded, as the arguments for `raise`.
  class Switch
    # `short` and `long` hold the names as the help shows them, and `arg` what follows them.
    attr_reader :pattern, :conv, :short, :long, :arg, :desc, :block

    # The subclass for an argument that is shown as `text`. An optional one can be a word of its own only if it is
    # shown as one.
    def self.guess(text)
      style = case text
              when "" then self
              when /\A=?\[/ then OptionalArgument
              when /\A\s+\[/ then PlacedArgument
              else RequiredArgument
              end
      return style if self >= style || self == NoArgument

      raise ArgumentError, "#{text}: incompatible argument styles\n  #{self}, #{style}"
    end

    def initialize(pattern = nil, conv = nil, short = nil, long = nil, arg = nil, desc = nil, block = nil, values = nil,
                   &literal_block)
      @pattern = pattern
      @conv = conv
      @short = short
      @long = long
      @arg = arg
      @desc = desc || []
      @block = block || literal_block
      @values = values
    end

    def switch_name = (long&.first || short.first).sub(/\A-+(?:\[no-\])?/, "")

    # A switch without a name describes the words that are not options.
    def match_nonswitch?(word) = !short && !long && (pattern.nil? || pattern.match(word))

    def add_banner(banner)
      banner << " [#{desc.join}]..." unless short || long || desc.join.empty?
      banner
    end

    # Yields its lines in the help. Names in the two Hashes belong to another switch, and its own are added to them.
    def summarize(short_shown = {}, long_shown = {}, width = 1, max = width - 1, indent = "")
      shorts, longs = claim_names(short_shown, long_shown)
      return if shorts.empty? && longs.empty?

      texts = desc.dup
      name_lines(shorts, longs, max).each do |names|
        text = texts.shift if names.size <= width
        yield text.to_s.empty? ? "#{indent}#{names}" : "#{indent}#{names.ljust(width)} #{text}"
      end
      texts.each { |text| yield text.empty? ? indent : "#{indent}#{" " * width} #{text}" }
      self
    end

    # Yields each of its names with its description.
    def compsys(short_shown, long_shown)
      claim_names(short_shown, long_shown).flatten.each do |name|
        ["", "no-"].map { |prefix| name.sub("[no-]", prefix) }.uniq.each { |spelling| yield spelling, desc.join }
      end
    end

    # Its names that `name` could stand for or, once an `argument` has been started, the values that that could.
    def completions(name, argument)
      names = name.start_with?("--") ? [*long] : [*short, *(long if name == "-")]
      names = names.grep(Completion.regexp(name, name.start_with?("--")))
      return names unless arg&.start_with?("=")
      return names.map { |found| "#{found}=" } unless argument && Completion === pattern

      names.empty? ? [] : pattern.candidate(argument).map { |choice, _| choice.to_s }
    end

    def outline
      style = self.class.name.to_s[/\w+\z/].to_s
      "(#{style == "NoArgument" ? style : style.delete_suffix("Argument")}: #{[*short, *long].join(" ")})"
    end

    class NoArgument < Switch
      def parse(attached, _argv)
        yield NeedlessArgument, attached if attached
        result(attached, nil)
      end
    end

    class RequiredArgument < Switch
      def parse(attached, argv)
        text = attached || argv.shift or raise MissingArgument
        result(*match_argument(text) { |*complaint| raise(*complaint) })
      end
    end

    class OptionalArgument < Switch
      def parse(attached, _argv, &complain) = attached ? result(*match_argument(attached, &complain)) : result(nil, nil)
    end

    class PlacedArgument < Switch
      def parse(attached, argv, &complain)
        return result(nil, match_argument(attached, &complain).last) if attached
        return result(nil, nil) if argv.empty? || argv.first.match?(/\A-./m)

        rest, parts = match_argument(argv.first, &complain)
        return result(nil, nil) if rest

        argv.shift
        result(nil, parts)
      end
    end

    private

    # The end of `text` that the pattern didn't take, if any, and what the converter is to be given.
    def match_argument(text)
      return [nil, [text]] unless pattern

      found = pattern.match(text)
      return [nil, found] if Array === found

      parts = String === found ? [found] : found&.to_a
      return [nil, parts] if parts && (parts.first == text || !(String === parts.first))

      yield InvalidArgument, text
      parts && text.start_with?(parts.first) ? [text.delete_prefix(parts.first), parts] : [text, nil]
    end

    def result(rest, parts)
      value = if conv then conv.call(*(parts || [nil]))
              elsif parts then parts.size == 1 ? parts.first : parts
              end
      raise InvalidArgument, parts.first if parts && @values && !@values.include?(value)

      [rest, block, value]
    end

    def claim_names(*shown)
      [short, long].zip(shown).map { |names, taken| [*names].reject { |name| taken[name] }.each { |name| taken[name] = true } }
    end

    # Long names line up after the place for one short name, and wrap when they don't fit.
    def name_lines(shorts, longs, max)
      lines = [shorts.join(", ")]
      longs.each do |name|
        length = lines.last.size + name.size + (lines.size == 1 ? arg.to_s.size : 0)
        lines << "" if length >= max && !shorts.empty?
        lines[-1] += "#{lines.last.empty? ? "    " : ", "}#{name}"
      end
      lines[0] += lines.size > 1 ? "#{arg.sub(/\A(\[)?=/, '\1')}," : arg if arg
      lines
    end
  end

  NoArgument = [NO_ARGUMENT = :NONE, nil].freeze
  RequiredArgument = [REQUIRED_ARGUMENT = :REQUIRED, true].freeze
  OptionalArgument = [OPTIONAL_ARGUMENT = :OPTIONAL, false].freeze

  # The subclass of Switch that each of those asks for among the arguments of `on`.
  ArgumentStyle = %i[NoArgument RequiredArgument OptionalArgument].flat_map do |name|
    const_get(name).product([Switch.const_get(name)])
  end.to_h.freeze
end
