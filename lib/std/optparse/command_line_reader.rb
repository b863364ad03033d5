class OptionParser
  # Takes the options off one command line, and calls their blocks.
  class CommandLineReader
    # The files where the program called `name` may have its options, by preference.
    def self.option_files(name)
      home = ENV.fetch("HOME") { Dir.home }
      own, shared = ENV.values_at("XDG_CONFIG_HOME", "XDG_CONFIG_DIRS").map(&:to_s)
      folders = [own.empty? ? "#{home}/.config" : own, *shared.split(":").reject(&:empty?), "#{home}/config/settings"]
      ["#{home}/.options/#{name}", *folders.map { |folder| "#{folder}/#{name}.options" }]
    end

    def initialize(parser, stack, argv, into, exact)
      @parser = parser
      @lists = stack.reverse
      @argv = argv
      @into = into
      @exact = exact
    end

    # Yields the other words, or without a block stops at the first. Returns what is left.
    def read(&operand)
      last = catch(:terminate) do
        while (word = @argv.shift)
          next read_long(word) if word.start_with?("--")

          word.start_with?("-") && word != "-" ? read_short(word) : read_operand(word, &operand)
        end
      end
      @argv.unshift(last) if last
      @argv
    end

    private

    def read_long(word)
      written, equals, attached = word[2..].partition("=")
      name = written.tr("_", "-")
      switch = named(:long, @exact ? written : name) || abbreviated(name, word, true) || unknown(word, :long, name)
      blame(word, !equals.empty?) do
        _, block, value = switch.parse((attached unless equals.empty?), @argv) { |*complaint| raise(*complaint) }
        deliver(switch, block, value)
      end
    end

    # What follows the letter is its argument or, as far as that doesn't take it, more options.
    def read_short(word)
      letter = word[1]
      attached = word[2..] if word.size > 2
      switch = named(:short, letter)
      attached = word[1..] if !switch && (switch = in_letter_set(letter))
      switch ||= abbreviated(letter, word, false) || unknown(word, :short, letter)
      blame(word, word.size > 2) do
        rest, block, value = switch.parse(attached, @argv) { |*complaint| raise(*complaint) if attached&.start_with?("=") }
        @argv.unshift("-#{rest.sub(/\A-+/, "")}") if rest&.match?(/[^-]/)
        deliver(switch, block, value)
      end
    end

    def read_operand(word)
      switch = @lists.flat_map(&:list).find { |entry| Switch === entry && entry.match_nonswitch?(word) }
      switch&.block&.call(word)
      block_given? ? yield(word) : throw(:terminate, word)
    end

    def named(table, name) = @lists.filter_map { |list| list.search(table, name) }.first

    def in_letter_set(letter)
      @lists.flat_map { |list| list.short.to_a }.find { |name, _| Regexp === name && name.match?(letter) }&.last
    end

    def abbreviated(name, word, ignore_case)
      return if @exact || !name.valid_encoding?

      catch(:ambiguous) do
        @lists.each { |list| list.complete(:long, name, ignore_case)&.then { |_, switch| return switch } }
        return
      end
      refuse(AmbiguousOption, word, :long, name)
    end

    def unknown(word, kind, name) = refuse(InvalidOption, word, kind, name)

    def refuse(error_class, word, kind, name)
      throw :terminate, word unless @parser.raise_unknown
      raise error_class.new(word, additional: proc { @parser.additional_message(kind, name) })
    end

    def blame(word, joined)
      yield
    rescue ParseError => e
      raise e.set_option(word, joined)
    end

    # When there is no value, the default of the block's own parameter applies.
    def deliver(switch, block, value)
      if block
        omit = value.nil? && block.parameters.none? { |kind, _| kind == :req }
        omit ||= block.arity.zero? && (Method === block || block.lambda?)
        value = omit ? block.call : block.call(value)
      end
      @into[switch.switch_name.to_sym] = value if @into && (switch.long || switch.short)
    end
  end
  private_constant :CommandLineReader
end
