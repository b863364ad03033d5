class OptionParser
  # Something wrong on the command line. `args` holds the words at fault.
  class ParseError < RuntimeError
    Reason = "parse error"

    attr_reader :args
    attr_writer :reason
    attr_accessor :additional

    # Leaves the parser's own frames out, since the fault is the user's.
    def self.filter_backtrace(lines)
      $DEBUG ? lines : lines.reject { |line| line.start_with?(__FILE__.delete_suffix("/errors.rb")) }
    end

    def initialize(*args, additional: nil)
      super()
      @args = args
      @additional = additional
    end

    def set_backtrace(lines) = super(Array === lines && lines.all?(String) ? self.class.filter_backtrace(lines) : lines)
    def reason = @reason || self.class::Reason
    def message = "#{reason}: #{args.join(" ")}#{additional&.call(args.first)}"
    alias to_s message
    def inspect = "#<#{self.class}: #{args.join(" ")}>"

    # Puts the words back on the command line.
    def recover(argv) = argv.unshift(*args)

    # Names the option at fault. If its argument was part of the same word, that word is all there is to show.
    def set_option(word, joined)
      joined ? @args[0] = word : @args.unshift(word)
      self
    end
  end

  class AmbiguousOption < ParseError; Reason = "ambiguous option"; end
  class NeedlessArgument < ParseError; Reason = "needless argument"; end
  class MissingArgument < ParseError; Reason = "missing argument"; end
  class InvalidOption < ParseError; Reason = "invalid option"; end
  class InvalidArgument < ParseError; Reason = "invalid argument"; end
  class AmbiguousArgument < InvalidArgument; Reason = "ambiguous argument"; end
end
