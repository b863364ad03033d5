require "balas/repl/printer"
require "balas/repl/reflection"
require "balas/repl/commands"
require "balas/repl/heap_commands"
require "balas/repl/completion"

module Balas
  # Runs the entries that the executable reads. It keeps no result but the variable `_`.
  class REPL
    include Commands
    include HeapCommands

    FILE = "(repl)"
    BACKTRACE_LINES = 10
    SURROUNDING_LINES = 4

    #: (Binding, bool) -> void
    def initialize(binding, colour)
      @binding = binding
      @printer = Printer.new(colour)
      @next_line = 1
      binding.local_variable_set(:_, nil) unless binding.local_variable_defined?(:_)
    end

    #: () -> void
    def greet
      @printer.note "Balas #{RUBY_ENGINE_VERSION} (Ruby #{RUBY_VERSION}). Type `help` for commands, or Ctrl-D to leave."
    end

    # Shows the lines around a `binding.irb`.
    #: () -> void
    def show_surroundings
      path, line = @binding.source_location
      @printer.note "From #{path}:#{line}. Type `exit` or Ctrl-D to carry on."
      return unless path && File.file?(path)

      @printer.code(File.read(path).scrub).lines.each.with_index(1) do |text, number|
        next if (number - line).abs > SURROUNDING_LINES

        @printer.line "#{number == line ? "=>" : "  "} #{number.to_s.rjust(4)}: #{text}"
      end
    end

    # Runs an entry, and returns whether to read another. `width` is the terminal's, if there is one.
    #: (String, Integer?) -> bool
    def run(entry, width)
      @printer.width = width
      @line = @next_line
      @next_line += [entry.lines.size, 1].max
      name, argument = command_in(entry)
      return false if name == "exit" || name == "quit"

      if name
        __send__(:"command_#{name}", argument)
      elsif entry.scrub.match?(/^\s*[^\s#]/)
        answer(evaluate(entry))
      end
      true
    rescue Exception => e # rubocop:disable Lint/RescueException
      raise if SystemExit === e || (SignalException === e && !(Interrupt === e))

      report(e)
      true
    end

    #: (String, String, String) -> Array[String]
    def complete(topic, subject, prefix)
      Completion.new(@binding).candidates(topic, subject, prefix)
    end

    # A line of input, or nil at its end, or false after Ctrl-C.
    #: (String) -> (String | false | nil)
    def read_line(prompt)
      STDOUT.write(prompt)
      flush
      STDIN.gets("\n").tap { |line| STDOUT.write("\n") unless line || prompt.empty? }
    rescue Interrupt
      raise if prompt.empty?

      STDOUT.write("\n")
      false
    end

    #: () -> void
    def flush = STDOUT.flush

    private

    # The command that an entry gives and the text after it, unless the name means something else here.
    #: (String) -> [String, String]?
    def command_in(entry)
      match = entry.scrub.match(%r{\A\s*([a-z_]+)(?:\s+(?!\s|[-+*/%|&<>]*=)(.*))?\z}m)
      return unless match

      name = match[1]
      argument = match[2].to_s.strip
      return if @binding.local_variable_defined?(name)
      return [name, argument] if name == "exit" && argument.empty?
      return unless name == "quit" || Commands::SUMMARIES.key?(name)

      [name, argument] unless Reflection.method?(@binding.receiver, name)
    end

    #: (String) -> untyped
    def evaluate(code) = @binding.eval(code, FILE, @line)

    #: (untyped) -> void
    def answer(value)
      @binding.local_variable_set(:_, value)
      @printer.result(value)
    end

    #: (Exception) -> void
    def report(error)
      @printer.line "" if Interrupt === error && STDIN.tty?
      @printer.error(error_heading(error))
      frames = user_frames(error)
      frames.first(BACKTRACE_LINES).each { |frame| @printer.note "  from #{frame}" }
      @printer.note "  ... #{frames.size - BACKTRACE_LINES} more levels" if frames.size > BACKTRACE_LINES
    end

    #: (Exception) -> String
    def error_heading(error)
      message = error.message.to_str
      return message if SyntaxError === error

      [Reflection.class_of(error).to_s, message].reject(&:empty?).join(": ")
    rescue Exception # rubocop:disable Lint/RescueException
      Reflection.class_of(error).to_s
    end

    # The frames above the entry's own, which says nothing new.
    #: (Exception) -> Array[String]
    def user_frames(error)
      frames = Exception.instance_method(:backtrace).bind_call(error).to_a
      frames = frames.take_while { |frame| !frame.start_with?("<internal:std/balas/repl") }
      frames.first(frames.rindex { |frame| frame.start_with?(FILE) } || 0)
    end
  end
end
