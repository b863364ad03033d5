require "balas/repl/printer"
require "balas/repl/reader"
require "balas/repl/reflection"
require "balas/repl/commands"
require "balas/repl/heap_commands"
require "balas/repl/completion"

module Balas
  # Reads entries and runs them. It keeps no result but the variable `_`.
  class REPL
    include Commands
    include HeapCommands

    FILE = "(repl)"
    BACKTRACE_LINES = 10
    SURROUNDING_LINES = 4
    # Holds the thread that has the terminal. Unlike a Mutex, a queue can be used in a signal handler.
    TURN = Thread::SizedQueue.new(1)

    # Threads that reach `binding.irb` together take turns.
    #: (Binding, Symbol) -> void
    def self.open(binding, opening)
      return new(binding).converse(opening) if @thread == Thread.current

      TURN << Thread.current
      begin
        @thread = Thread.current
        new(binding).converse(opening)
      ensure
        @thread = nil
        TURN.pop
      end
    end

    #: (Binding) -> void
    def initialize(binding)
      @binding = binding
      @reader = Reader.new(self, binding)
      @printer = Printer.new(@reader.colour?)
      @next_line = 1
      binding.local_variable_set(:_, nil) unless binding.local_variable_defined?(:_)
    end

    # Goes on until the user leaves. `opening` is the method that a user at a terminal hears from first.
    #: (Symbol) -> void
    def converse(opening)
      __send__(opening) if STDIN.tty?
      begin
        while (entry = @reader.read)
          break unless run(entry)
        end
      rescue Interrupt
        # A second Ctrl-C can land while the first is being reported. Without a terminal, it means to stop.
        STDIN.tty? ? retry : Kernel.raise
      end
    end

    # The editor asks this when Tab is pressed.
    #: (String, String, String) -> Array[String]
    def complete(topic, subject, prefix)
      Completion.new(@binding).candidates(topic, subject, prefix)
    rescue StandardError, ScriptError
      []
    end

    # Reports an exception, unless it is one that ends the process.
    #: (Exception) -> void
    def survive(error)
      Kernel.raise error if SystemExit === error || (SignalException === error && !(Interrupt === error))

      report(error)
      STDOUT.flush
    end

    private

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

    # Runs an entry, and returns whether to read another.
    #: (String) -> bool
    def run(entry)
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
      survive(e)
      true
    end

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

      suggestion = error.detailed_message[/\nDid you mean\?.*/m]
      "#{[Reflection.class_of(error).to_s, message].reject(&:empty?).join(": ")}#{suggestion}"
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
