# Terminals: their size, and reading from them without echo or line editing.
class IO
  # The process's terminal, or nil if it has none.
  def self.console
    @console = File.new("/dev/tty", "r+").tap { |terminal| terminal.sync = true } if @console.nil? || @console.closed?
    @console
  rescue SystemCallError
    nil
  end

  # The rows and the columns.
  def winsize = Primitive::OS.window_size(fileno)

  def noecho(&block) = with_terminal_mode(:quiet, &block)
  def raw(**, &block) = with_terminal_mode(:raw, &block)
  def getch(**) = raw(&:getc)

  def getpass(prompt = nil)
    output = equal?($stdin) ? $stderr : self
    output.write(prompt)
    noecho(&:gets)&.chomp
  ensure
    output.puts
  end

  def clear_screen = self << "\e[2J\e[1;1H"

  private

  def with_terminal_mode(mode) = Primitive::OS.with_terminal_mode(fileno, mode == :raw) { yield self }
end
