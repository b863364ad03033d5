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

  def noecho = Primitive::OS.with_terminal_mode(fileno, false) { yield self }
  def raw = Primitive::OS.with_terminal_mode(fileno, true) { yield self }
  def getch = raw(&:getc)

  def getpass(prompt = nil)
    output = equal?($stdin) ? $stderr : self
    output.write(prompt)
    noecho(&:gets)&.chomp
  ensure
    output.puts
  end

  def clear_screen = self << "\e[2J\e[1;1H"
end
