require "readline/history"

# Reads a line from the terminal, with editing, history and completion. Elsewhere it reads a plain line.
module Readline
  VERSION = "Balas".freeze
  HISTORY = History.new

  FILENAME_COMPLETION_PROC = lambda do |start|
    folder = start[%r{\A.*/}m].to_s
    Dir.children(folder.empty? ? "." : File.expand_path(folder)).map { |name| folder + name }.sort.select { |path| path.start_with?(start) }
  rescue SystemCallError
    []
  end

  autoload :LineEditor, "readline/line_editor"

  @basic_word_break_characters = " \t\n`><=;|&{("
  @basic_quote_characters = "\"'"
  @completion_append_character = " "

  class << self
    attr_accessor :basic_word_break_characters, :basic_quote_characters, :completer_word_break_characters,
                  :completer_quote_characters, :filename_quote_characters, :special_prefixes, :completion_case_fold
    attr_reader :completion_proc, :completion_append_character, :pre_input_hook
    attr_writer :input, :output

    def completion_proc=(callable)
      @completion_proc = checked_callable(callable)
    end

    def pre_input_hook=(callable)
      @pre_input_hook = checked_callable(callable)
    end

    def completion_append_character=(text)
      @completion_append_character = text && Primitive.to_str(text)[0]
    end

    # These are for the hooks, which run while a line is being edited.
    def line_buffer = @editor&.text
    def point = @editor&.point || 0
    def insert_text(text) = tap { @editor&.insert(text) }
    def delete_text(start = 0, length = line_buffer.to_s.size) = tap { @editor&.delete(start, start + length) }
    def redisplay = tap { @editor&.draw }
    alias refresh_line redisplay

    def point=(index)
      @editor&.move(index)
    end

    def emacs_editing_mode = nil
    def emacs_editing_mode? = true
    def vi_editing_mode? = false
    def vi_editing_mode = raise(NotImplementedError, "Readline has only the Emacs keys")

    def get_screen_size
      require "io/console/size"
      IO.console_size
    end

    helper def checked_callable(callable)
      callable.nil? || callable.respond_to?(:call) ? callable : raise(ArgumentError, "argument must respond to 'call'")
    end

    helper def next_line(prompt)
      input = @input || $stdin
      output = @output || $stdout
      return (@editor = LineEditor.new(input, output, prompt)).read if input.tty? && output.tty? && ENV["TERM"] != "dumb"

      output.print(prompt)
      output.flush
      input.gets&.chomp
    ensure
      @editor = nil
    end
  end

  # The line without its end, or nil at the end of the input.
  def readline(prompt = "", add_to_history = false)
    line = Readline.next_line(prompt.to_s)
    HISTORY << line if add_to_history && line && !line.empty?
    line
  end
  module_function :readline
end
