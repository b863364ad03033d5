class OptionParser
  # Reads the arguments of `on`, which come in any order, and makes the switches that they describe.
  class SwitchDescription
    def initialize(parts, block, stack)
      @block = block
      @stack = stack
      @short = []
      @long = []
      @lines = []
      @style = Switch::NoArgument
      parts.each { |part| add(part) }
    end

    # See OptionParser#make_switch.
    def to_a
      return [operand_entry, [], [], nil, []] if @short.empty? && @long.empty?
      raise ArgumentError, "range does not match class" if Range === @values && !bounds_fit_type?

      names = @long.map { |shown| shown.delete_prefix("--").downcase.tr("_", "-") }
      negated = names.grep(/\A\[no-\]/).map { |name| name.sub("[no-]", "no-") }
      style = only_negative? ? Switch::NoArgument : @style
      switch = style.new(@pattern, converter(style), @short, @long, @argument, @lines, @block, @values)
      negation = Switch::NoArgument.new(nil, proc { false }, @short, @long, nil, @lines, @block) unless negated.empty?
      [switch, letters, names.map { |name| name.delete_prefix("[no-]") }, negation, negated]
    end

    private

    def add(part)
      type = @stack.reverse_each.filter_map { |list| list.atype[part] }.first
      return add_type(part, *type) if type

      case part
      when String then add_words(part)
      when Proc, Method then @block = part
      when Hash, Array, Set then add_choices(part)
      when Range then @values = part
      when Module then raise ArgumentError, "unsupported argument type: #{part}"
      when *ArgumentStyle.keys then @style = ArgumentStyle[part] if part || @style == Switch::NoArgument
      when Symbol then @lines << part.to_s
      else part.respond_to?(:match) ? add_pattern(part) : @lines << part.to_s
      end
    end

    def add_type(type, pattern, converter)
      raise ArgumentError, "argument type given twice: #{type}" if @type && @type != type

      @type = type
      @converter = converter if @pattern.nil? || !(Completion === @pattern)
      @pattern = pattern if @pattern.nil?
    end

    def add_pattern(pattern)
      @pattern = pattern
      @converter = (pattern.method(:convert) if pattern.respond_to?(:convert))
    end

    # Names can be abbreviated. Other choices are compared with the converted argument.
    def add_choices(choices)
      pairs = choices.map { |choice| Hash === choices || Array === choice ? [choice[0], choice.fetch(1, choice[0])] : [choice] * 2 }
      named, others = pairs.partition { |name, _| Completion.completable?(name) }
      (@values = [*@values, *others.map(&:first)]) unless others.empty?
      return if named.empty? && !others.empty?

      add_pattern(CompletingHash.new) unless CompletingHash === @pattern && !@type
      named.each { |name, value| @pattern[name.to_s] = value }
    end

    def add_words(text)
      case text
      when /\A(--(?:\[no-\])?[^\[\]=\s]*)(.*)/m then @long << $1
      when /\A(-\[\^?\]?(?:\\.|[^\]\\])*\])(.*)/m
        @short << $1
        @style = Switch::RequiredArgument
      when /\A(-.)(.*)/m then @short << $1
      when /\A()(=.*)/m then nil
      else return text.empty? || @lines << text
      end
      return if $2.empty?

      @argument = $2
      @style = @style.guess(@argument)
    end

    # A set of letters, as in `-[0-9]`, is kept as a pattern.
    def letters = @short.map { |shown| shown.size == 2 ? shown[1] : Regexp.new("\\A#{shown[1..]}") }

    def only_negative? = @long.first&.start_with?("--no-") && @short.empty?

    # Without a type, a switch that is given no argument says whether it is on.
    def converter(style)
      return @converter if @converter && (@type || style != Switch::NoArgument)
      return proc { !@long.first&.start_with?("--no-") } if style == Switch::NoArgument
      return if @pattern

      is_flag = style == Switch::OptionalArgument && (@argument.nil? || @long.any?(/\A--\[no-\]/))
      proc { |text| text.nil? || text } if is_flag
    end

    def bounds_fit_type?
      !(Class === @type) || [@values.begin, @values.end].compact.all?(@type)
    end

    def operand_entry
      return @lines unless @block || @pattern

      Switch.new(@pattern, @converter, nil, nil, nil, @lines, @block)
    end
  end
  private_constant :SwitchDescription
end
