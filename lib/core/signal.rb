# autoload: true
# The program's traps.
module Primitive::Signals
  NUMBERS = { "EXIT" => 0, **Primitive::OS.signal_numbers.to_h }.tap { it["CLD"] = it["CHLD"] }.freeze
  RESERVED = NUMBERS.values_at("SEGV", "BUS", "ILL", "FPE", "VTALRM").freeze
  # These raise an exception unless they are trapped.
  FATAL = NUMBERS.values_at("INT", "HUP", "TERM", "QUIT", "ALRM", "USR1", "USR2").freeze
  COMMANDS = { "" => "IGNORE", "SIG_IGN" => "IGNORE", "SIG_DFL" => "DEFAULT" }.freeze

  @handlers = { NUMBERS["PIPE"] => nil }
  # The names of the signals that `--heap-report-on` has taken, by their numbers.
  @reported = {}

  class << self
    # With `groups`, a name may start with a minus sign, which the number then has.
    def to_number(signal, groups: false)
      return signal if Integer === signal

      name = Symbol === signal ? signal.name : Primitive.try_convert(signal, String, :to_str)
      raise ArgumentError, "bad signal type #{signal.class}" unless name
      return -to_number(name[1..]) if groups && name.start_with?("-")
      raise ArgumentError, "negative signal name: #{name}" if name.start_with?("-")

      NUMBERS[name.delete_prefix("SIG")] or raise ArgumentError, "unsupported signal 'SIG#{name.delete_prefix("SIG")}'"
    end

    # Answers the handler that it replaces.
    def trap(number, handler)
      raise ArgumentError, "invalid signal number (#{number})" unless number.between?(0, 64)
      raise ArgumentError, "can't trap reserved signal: SIG#{NUMBERS.key(number)}" if RESERVED.include?(number)

      handler = handler.name if Symbol === handler
      handler = COMMANDS.fetch(handler, handler) if String === handler
      old = number.zero? ? watch_exit : install(number, handler)
      previous = @handlers.fetch(number, old)
      @handlers[number] = handler
      previous
    end

    def report_heap_on(name)
      number = NUMBERS[name]
      if number.nil? || number.zero? || RESERVED.include?(number) || %w[KILL STOP].include?(name)
        raise ArgumentError, "--heap-report-on needs exit, peak or a signal that can be caught, such as USR2, not #{name}"
      end

      @reported[number] = name
      Primitive::OS.set_disposition(number, :catch)
    end

    # After a heap report, the program's own handler runs if it has one.
    def handle(number)
      Primitive::ObjectSpace.report_on_signal(@reported[number]) if @reported[number]
      case (handler = @handlers.fetch(number, "DEFAULT"))
      when nil, "IGNORE", "SYSTEM_DEFAULT" then nil
      when "DEFAULT" then raise_for(number) unless @reported[number]
      when "EXIT" then exit
      when String then eval(handler, TOPLEVEL_BINDING) # rubocop:disable Security/Eval
      else handler.call(number)
      end
    end

    private

    def raise_for(number)
      raise Interrupt, "" if number == NUMBERS["INT"]
      raise SignalException, number if FATAL.include?(number)
    end

    def install(number, handler)
      raise Ractor::IsolationError, "only the main Ractor can trap signals" if Primitive.hidden(Primitive, :is_other_ractor)

      default = FATAL.include?(number) || number == NUMBERS["PIPE"] ? :catch : :default
      disposition = { nil => :ignore, "IGNORE" => :ignore, "SYSTEM_DEFAULT" => :default, "DEFAULT" => default }.fetch(handler, :catch)
      disposition = :catch if @reported[number]
      return "IGNORE" if Primitive::OS.set_disposition(number, disposition) == :ignore

      default == :catch ? "DEFAULT" : "SYSTEM_DEFAULT"
    rescue Errno::EINVAL
      raise Errno::EINVAL, "SIG#{NUMBERS.key(number)}", cause: nil
    end

    def watch_exit
      Primitive.set_hidden(Primitive::Kernel, :exit_trap, -> { handle(0) })
      "DEFAULT"
    end
  end
end

module Signal
  module_function

  def list = Primitive::Signals::NUMBERS.dup
  def signame(number) = Primitive::Signals::NUMBERS.key(Primitive.to_long(number))&.dup

  def trap(signal, handler = Primitive::ABSENT, &block)
    number = Primitive::Signals.to_number(signal)
    handler = block or raise ArgumentError, "tried to create Proc object without a block" if Primitive::ABSENT.equal?(handler)
    Primitive::Signals.trap(number, handler)
  end
end
