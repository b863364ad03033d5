# native: true

require "stringio"
require "io/console/mode"
require "io/console/cursor"

# Terminals: their size, and reading from them without echo or line editing.
class IO
  # The process's terminal, or nil if it has none. With a `message`, what the terminal answers to that.
  def self.console(message = nil, *arguments)
    raise TypeError, "wrong argument type #{message.class} (expected Symbol)" unless message.nil? || Symbol === message

    @console = nil if @console&.closed?
    return @console&.close if message == :close && arguments.empty?

    begin
      @console ||= File.new("/dev/tty", "r+").tap { |terminal| terminal.sync = true }
    rescue SystemCallError
      return
    end
    message ? @console.public_send(message, *arguments) : @console
  end

  # The rows and the columns.
  def winsize = Primitive::OS.window_size(fileno)

  # Takes rows and columns, and perhaps a width and a height in pixels.
  def winsize=(size)
    size = Array(size)
    raise ArgumentError, "wrong number of arguments (given #{size.size}, expected 2 or 4)" unless [2, 4].include?(size.size)

    Primitive::OS.set_window_size(fileno, Array.new(4) { |index| size[index] || 0 })
  end

  def ttyname = Primitive::OS.terminal_path(fileno)

  def console_mode = ConsoleMode.allocate.holding(Primitive::OS.terminal_mode(fileno))

  def console_mode=(mode)
    raise TypeError, "wrong argument type #{mode.class} (expected console-mode)" unless ConsoleMode === mode

    Primitive::OS.set_terminal_mode(fileno, mode.settings)
  end

  def echo? = console_mode.echoes?

  def echo=(echoes)
    self.console_mode = console_mode.tap { |mode| mode.echo = echoes }
  end

  def raw!(**options) = tap { self.console_mode = console_mode.raw(**options) }
  def cooked! = tap { self.console_mode = console_mode.cooked }

  def raw(**options) = in_console_mode(console_mode.raw(**options)) { yield self }
  def cooked = in_console_mode(console_mode.cooked) { yield self }
  def noecho = in_console_mode(console_mode.tap { |mode| mode.echo = false }) { yield self }

  # With `time:`, or `min: 0`, nil if no key comes by then.
  def getch(min: nil, time: nil, intr: nil)
    patience = time || 0 if min.nil? ? time : min == 0
    raw(intr:) { protocol(self).getc if patience.nil? || wait_readable(patience) }
  end

  def getpass(prompt = nil)
    output = equal?($stdin) ? $stderr : self
    output.write(prompt) if prompt
    output.flush
    begin
      noecho { protocol(self).gets }&.chomp
    ensure
      output.write("\n")
    end
  end

  def iflush = tap { Primitive::OS.discard_pending(fileno, true, false) }
  def oflush = tap { Primitive::OS.discard_pending(fileno, false, true) }
  def ioflush = tap { Primitive::OS.discard_pending(fileno, true, true) }

  helper def in_console_mode(mode)
    before = console_mode
    begin
      self.console_mode = mode
      yield
    ensure
      self.console_mode = before unless closed?
    end
  end
end

# Tests put a StringIO in the terminal's place.
class StringIO
  def getch(*, **) = protocol(self).getc

  def getpass(prompt = nil)
    print(prompt) if prompt
    protocol(self).gets&.chomp.tap { puts }
  end
end
