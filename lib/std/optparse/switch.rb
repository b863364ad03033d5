class OptionParser
  # One option, as the arguments of `on` describe it.
  class Switch
    # `short` and `long` hold the names as the help shows them, and `arg` what follows them.
    attr_reader :short, :long, :arg, :desc, :block

    def initialize(description, block, types)
      @short = []
      @long = []
      @desc = []
      @block = block
      description.each { |part| describe(part, types) }
      raise ArgumentError, "no switch given" if @short.empty? && @long.empty? && block

      @style ||= :none
    end

    def switch_name = (long.first || short.first).sub(/\A-+(?:\[no-\])?/, "")
    def takes_argument? = @style != :none
    def requires_argument? = @style == :required

    # Each letter that it answers to.
    def letters
      short.flat_map { |name| name.size == 2 ? name[1] : (" ".."~").grep(Regexp.new(name[1..])) }
    end

    # Each long name that it answers to, with the switch for it.
    def long_names
      long.flat_map do |shown|
        name = shown.delete_prefix("--").downcase.tr("_", "-")
        next [[name, name.start_with?("no-") ? negation : self]] unless name.include?("[no-]")

        [[name.sub("[no-]", ""), self], [name.sub("[no-]", "no-"), negation]]
      end
    end

    # The option's value. `attached` is what came in the same word; a separate argument is taken from `argv`.
    def parse(attached, argv)
      if @style == :none
        raise NeedlessArgument, attached if attached

        return !@negated
      end
      value = (text = attached || separate_argument(argv)).then { @type ? @type.convert(text) : text }
      raise InvalidArgument, text if text && @range && !@range.include?(value)

      value
    end

    # Its lines in the help, leaving out the names in `hidden`.
    def summarize(width, indent, hidden)
      shorts = short - hidden
      longs = long - hidden
      return [] if shorts.empty? && longs.empty? && !(short + long).empty?

      names = name_lines(shorts, longs, width)
      own_lines = names.take(names.rindex { |line| line.size > width }&.succ || 0)
      names = names.drop(own_lines.size)
      rows = Array.new([names.size, desc.size].max) do |row|
        desc[row].to_s.empty? ? names[row].to_s : "#{names[row].to_s.ljust(width)} #{desc[row]}"
      end
      (own_lines + rows).map { |line| indent + line }
    end

    protected

    def negate
      @style = :none
      @negated = true
      self
    end

    private

    def negation = @style == :none || long.any?(/\[no-\]/) ? dup.negate : self

    def describe(part, types)
      return @type = types[part] if !(String === part) && types.key?(part)

      case part
      when String then describe_in_words(part)
      when Proc, Method then @block = part
      when Hash, Array then restrict(part.to_h { |name, value = name| [name.to_s, value] })
      when Range then @range = part
      when :NONE, :REQUIRED, :OPTIONAL then @style = part.downcase
      when Module then raise ArgumentError, "unsupported argument type: #{part}"
      else part.respond_to?(:match) ? restrict(part) : @desc << part.to_s
      end
    end

    def restrict(pattern)
      converter = @type&.converter unless Hash === pattern
      @type = Type.new(pattern, converter)
    end

    def describe_in_words(text)
      case text
      when /\A(--(?:\[no-\])?[^\[\]=\s]*)(.*)/m then @long << $1
      when /\A(-\[\^?\]?[^\]]*\])(.*)/m
        @short << $1
        @style = :required
      when /\A(-.)(.*)/m then @short << $1
      when /\A()(=.*)/m then nil
      else return @desc << text
      end
      describe_argument($2) unless $2.empty?
    end

    # An optional argument can be a word of its own only if it is shown as one.
    def describe_argument(text)
      @arg = text
      @style = case text
               when /\A=?\[/ then :optional
               when /\A\s+\[/ then :placed
               else :required
               end
    end

    def separate_argument(argv)
      case @style
      when :required then argv.shift or raise MissingArgument
      when :placed then argv.shift unless argv.empty? || argv.first.match?(/\A-./)
      end
    end

    # Long names line up after the place for one short name, and wrap when they don't fit.
    def name_lines(shorts, longs, width)
      lines = [shorts.join(", ")]
      longs.each do |name|
        length = lines.last.size + name.size + (lines.size == 1 ? arg.to_s.size : 0)
        lines << "" if length >= width - 1 && !shorts.empty?
        lines[-1] += "#{lines.last.empty? ? "    " : ", "}#{name}"
      end
      return lines unless arg

      lines[0] += lines.size > 1 ? "#{arg.sub(/\A(\[)?=/, '\1')}," : arg
      lines
    end
  end

  # Switches by name, and in the order of the help.
  class List
    attr_reader :short, :long, :list

    def initialize
      @short = {}
      @long = {}
      @list = []
    end

    # An entry is a Switch or a line of text.
    def add(entry, at_front: false)
      at_front ? @list.unshift(entry) : @list.push(entry)
      return entry unless Switch === entry

      entry.letters.each { |letter| @short[letter] = entry }
      @long.update(entry.long_names.to_h)
      entry
    end
  end
end
