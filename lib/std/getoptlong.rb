# Takes options off ARGV one at a time, as the C library's `getopt_long` does.
class GetoptLong
  VERSION = "0.2.1".freeze

  # Whether options end at the first operand, may come anywhere, or are returned among the operands.
  ORDERINGS = [REQUIRE_ORDER = 0, PERMUTE = 1, RETURN_IN_ORDER = 2].freeze
  ARGUMENT_FLAGS = [NO_ARGUMENT = 0, REQUIRED_ARGUMENT = 1, OPTIONAL_ARGUMENT = 2].freeze
  STATUS_YET = 0
  STATUS_STARTED = 1
  STATUS_TERMINATED = 2

  class Error < StandardError; end
  %i[InvalidOption AmbiguousOption MissingArgument NeedlessArgument].each { |name| const_set(name, Class.new(Error)) }

  attr_accessor :quiet
  attr_reader :ordering, :error, :error_message
  alias quiet? quiet
  alias error? error

  def initialize(*options)
    @ordering = ENV.key?("POSIXLY_CORRECT") ? REQUIRE_ORDER : PERMUTE
    @status = STATUS_YET
    @quiet = false
    @operands = []
    @letters = ""
    set_options(*options)
  end

  def ordering=(ordering)
    set_error(ArgumentError, "argument error") unless @status == STATUS_YET
    raise ArgumentError, "invalid ordering `#{ordering}'" unless ORDERINGS.include?(ordering)

    @ordering = ordering == PERMUTE && ENV.key?("POSIXLY_CORRECT") ? REQUIRE_ORDER : ordering
  end

  # Each option is an Array of its names and one of the ARGUMENT_FLAGS. It is reported under its first name.
  def set_options(*options)
    raise "invoke set_options, but option processing has already started" unless @status == STATUS_YET

    @options = {}
    @options = options.each_with_object({}) { |option, table| add_option(table, option) }
    self
  end

  # The next option's name and argument, or nil if there are no more.
  def get
    return if @error || terminated?

    @status = STATUS_STARTED
    return short_option(@letters) unless @letters.empty?

    @operands << ARGV.shift while @ordering == PERMUTE && ARGV.any? && !option_next?
    return ["", ARGV.shift] if @ordering == RETURN_IN_ORDER && ARGV.any? && !option_next?

    word = ARGV.shift if option_next?
    return (word.start_with?("--") ? long_option(word) : short_option(word[1..])) if word && word != "--"

    terminate
    nil
  end
  alias get_option get

  def each
    return to_enum(:each) unless block_given?

    while (option = get)
      yield option[0], option[1]
    end
  end
  alias each_option each

  # Leaves the operands in ARGV.
  def terminate
    return if terminated?
    raise "an error has occurred" if @error

    @status = STATUS_TERMINATED
    ARGV.unshift(*@operands)
    self
  end

  def terminated? = @status == STATUS_TERMINATED

  protected

  def set_error(error_class, message)
    $stderr.print("#{$0}: #{message}\n") unless @quiet
    @error = error_class
    @error_message = message
    raise error_class, message
  end

  helper def add_option(table, option)
    raise ArgumentError, "the option list contains non-Array argument" unless Array === option

    flags, names = option.partition { |part| ARGUMENT_FLAGS.include?(part) }
    raise ArgumentError, "too many argument-flags" if flags.size > 1
    raise ArgumentError, "no argument-flag for option `#{names.first}'" if flags.empty?
    raise ArgumentError, "no option name" if names.empty?

    names.each do |name|
      raise ArgumentError, "an invalid option `#{name}'" unless String === name && name.match?(/\A-(?:[^-]|-.+)\z/)
      raise ArgumentError, "option redefined `#{name}'" if table.key?(name)

      table[name] = [names.first, flags.first]
    end
  end

  helper def option_next? = ARGV.first&.match?(/\A-./m)

  helper def long_option(word)
    written, equals, attached = word.partition("=")
    names = @options.key?(written) ? [written] : @options.keys.select { |name| name.start_with?(written) }
    set_error(InvalidOption, "unrecognized option `#{word}'") if names.empty?
    set_error(AmbiguousOption, "option `#{word}' is ambiguous between #{names.join(", ")}") if names.size > 1

    name, flag = @options[names.first]
    return [name, argument(flag, "option `#{word}' requires an argument")] if equals.empty?

    set_error(NeedlessArgument, "option `#{names.first}' doesn't allow an argument") if flag == NO_ARGUMENT
    [name, attached]
  end

  # What follows the first letter is its argument or, if it takes none, more options.
  helper def short_option(letters)
    letter, rest = letters[0], letters[1..]
    name, flag = @options["-#{letter}"]
    set_error(InvalidOption, "invalid option -- #{letter}") unless name
    @letters = flag == NO_ARGUMENT ? rest : ""
    [name, flag == NO_ARGUMENT || rest.empty? ? argument(flag, "option requires an argument -- #{letter}") : rest]
  end

  helper def argument(flag, complaint)
    return ARGV.shift || set_error(MissingArgument, complaint) if flag == REQUIRED_ARGUMENT

    flag == OPTIONAL_ARGUMENT && ARGV.any? && !option_next? ? ARGV.shift : +""
  end
end
