require "balas/repl/printer"
require "balas/repl/reader"
require "balas/repl/reflection"
require "balas/repl/commands"
require "balas/repl/entry_commands"
require "balas/repl/place_commands"
require "balas/repl/heap_commands"
require "balas/repl/diagnosis_commands"
require "balas/repl/completion"

module Balas
  # Reads entries and runs them. It keeps no result but the variable `_`.
  class REPL
    include Commands
    include EntryCommands
    include PlaceCommands
    include HeapCommands
    include DiagnosisCommands

    FILE = "(repl)"
    BACKTRACE_LINES = 10
    # Holds the thread that has the terminal. Unlike a Mutex, a queue can be used in a signal handler.
    TURN = Thread::SizedQueue.new(1)

    # Threads that reach `binding.irb` together take turns.
    #: (Binding, Symbol, ?Array[Binding]) -> void
    def self.open(binding, opening, frames = [])
      return new(binding, frames).converse(opening) if @thread == Thread.current

      TURN << Thread.current
      begin
        @thread = Thread.current
        new(binding, frames).converse(opening)
      ensure
        @thread = nil
        TURN.pop
      end
    end

    # Reports what ended a script, and opens in the first of the `frames` that it was raised in.
    #: (Exception, Array[Binding]) -> void
    def self.open_after_failure(error, frames)
      Kernel.raise error if fatal?(error)

      STDOUT.flush
      Primitive::Exception.report_error(error)
      Primitive::Exception.with_current_error(error) { open(frames.first || TOPLEVEL_BINDING, :show_failure, frames) }
      Kernel.exit(false)
    end

    # Whether an exception means to end the process.
    #: (Exception) -> bool
    def self.fatal?(error) = SystemExit === error || (SignalException === error && !(Interrupt === error))

    # The start-up file, the first time that it is asked for.
    #: () -> String?
    def self.take_start_up_file
      return if @has_started

      @has_started = true
      return ENV["BALASRC"].then { |path| File.expand_path(path) unless path.empty? } if ENV.key?("BALASRC")

      folders = [ENV["XDG_CONFIG_HOME"], ENV["HOME"] && File.join(ENV["HOME"], ".config")]
      folder = folders.find { |path| path&.start_with?("/") }
      folder && File.join(folder, "balas", "repl.rb").then { |path| path if File.exist?(path) }
    end

    #: (Binding, Array[Binding]) -> void
    def initialize(binding, frames)
      @reader = Reader.new(self)
      @printer = Printer.new(@reader.colour?)
      @frames = frames
      @depth = 0
      # Those that `cd` has left.
      @outer_bindings = []
      # The code that has been run, by the line that it starts on.
      @entries = {}
      @next_line = 1
      enter(binding)
    end

    # Goes on until the user leaves. `opening` is the method that a user at a terminal hears from first.
    #: (Symbol) -> void
    def converse(opening)
      __send__(opening) if STDIN.tty?
      load_start_up_file
      begin
        while (entry = @reader.read(@binding, prompt))
          break unless run(entry)
        end
      rescue Interrupt
        # A second Ctrl-C can land while the first is being reported. Without a terminal, it means to stop.
        STDIN.tty? ? retry : Kernel.raise
      end
    end

    # The editor asks this when Tab is pressed.
    #: (String, String, String, *String) -> Array[String]
    def complete(topic, subject, prefix, *calls)
      Completion.new(@binding).candidates(topic, subject, prefix, calls.each_slice(3).to_a)
    rescue StandardError, ScriptError
      []
    end

    # Reports an exception, unless it is one that ends the process.
    #: (Exception) -> void
    def survive(error)
      Kernel.raise error if REPL.fatal?(error)

      report(error)
      STDOUT.flush
    end

    private

    #: () -> void
    def greet
      @printer.note "Balas #{RUBY_ENGINE_VERSION} (Ruby #{RUBY_VERSION}). Type `help` for commands, or Ctrl-D to leave."
    end

    #: () -> void
    def load_start_up_file
      path = REPL.take_start_up_file
      Kernel.load(path) if path
    rescue Exception => e # rubocop:disable Lint/RescueException
      survive(e)
      @printer.note "  from the start-up file, #{e.backtrace_locations&.find { |place| place.path == path } || path}"
    end

    # Runs an entry, and returns whether to read another.
    #: (String) -> bool
    def run(entry)
      @line = @next_line
      @next_line += [entry.lines.size, 1].max
      name, argument = command_in(entry)
      @is_silenced = Primitive::Repl.entry_silenced?(entry, @binding)
      return false if name == "exit" || name == "quit"

      if name
        __send__(:"command_#{name}", argument)
      elsif entry.scrub.match?(/^\s*[^\s#]/)
        @entries[@line] = entry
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
      match = entry.scrub.match(%r{\A\s*([a-z_]+|[@$])(?:\s+(?!\s|[-+*/%|&<>]*=)(.*))?\z}m)
      return unless match

      word = match[1]
      name = Commands::ALIASES.fetch(word, word)
      argument = match[2].to_s.strip
      return [name, argument] if word == "@" || word == "$"
      return if @binding.local_variable_defined?(word)
      return [name, argument] if name == "exit" && argument.empty?
      return unless name == "quit" || Commands::SUMMARIES.key?(name)

      [name, argument] unless Reflection.method?(@binding.receiver, word)
    end

    #: (String) -> untyped
    def evaluate(code) = @binding.eval(code, FILE, @line)

    #: (untyped) -> void
    def answer(value)
      @binding.local_variable_set(:_, value)
      @printer.result(value) unless @is_silenced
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

      title = [Reflection.class_of(error).to_s, message].reject(&:empty?).join(": ")
      [title, *underline(error), *advice(error, message)].map { |line| Reflection.readable(line) }.join("\n")
    rescue Exception # rubocop:disable Lint/RescueException
      Reflection.class_of(error).to_s
    end

    # What `detailed_message` adds to the message, such as a suggestion.
    #: (Exception, String) -> Array[String]
    def advice(error, message)
      error.detailed_message(error_highlight: false).lines(chomp: true).drop([message.lines.size, 1].max)
    rescue StandardError
      []
    end

    # An underline of the whole line would say nothing.
    #: (Exception) -> Array[String]
    def underline(error)
      lines = Primitive::Exception.underlined_lines(error)
      lines.size == 2 && lines.first.strip.size == lines.last.strip.size ? [] : lines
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
