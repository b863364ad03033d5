# native: true

# Pseudo-terminals, for running programs that behave differently when they talk to a person.
module PTY
  # What `check` raises for a program that has ended or stopped.
  class ChildExited < RuntimeError
    def status = @status

    helper def about(status)
      @status = status
      self
    end
  end

  # The master side, as an IO, and the side that a program uses, as a File. A block has them closed after it.
  def self.open
    descriptor, path = Primitive::OS.open_pseudo_terminal
    sides = [IO.new(descriptor, "r+", path: "masterpty:#{path}"), File.open(path, File::RDWR | File::NOCTTY)]
    sides.each { |side| side.sync = true }
    return sides unless block_given?

    begin
      yield sides
    ensure
      sides.each(&:close)
    end
  end

  # The status of a program that has ended or stopped, or nil while it runs.
  def self.check(pid, raises = false)
    _, status = Process.wait2(pid, Process::WNOHANG | Process::WUNTRACED)
    return status unless status && raises

    what = status.signaled? ? "signaled" : status.stopped? ? "stopped" : "exited"
    raise ChildExited.new("pty - #{what}: #{pid}").about(status)
  rescue Errno::ECHILD
    nil
  end

  # Starts a command, or a shell, on a terminal of its own. Gives a File to read, one to write, and its id.
  def spawn(*command)
    master, terminal = PTY.open
    pid = PTY.start(command.empty? ? [ENV["SHELL"] || "/bin/sh"] : command, terminal.path)
    ends = %w[r w].map do |mode|
      File.new(Primitive::OS.fcntl(master.fileno, Primitive::OS::F_DUPFD_CLOEXEC, 3), mode, path: terminal.path)
    end
    ends.last.sync = true
    [master, terminal].each(&:close)
    return [*ends, pid] unless block_given?

    yield [*ends, pid]
    nil
  ensure
    [master, terminal].each { |side| side&.close }
    Process.detach(pid) if pid && block_given?
  end
  alias getpty spawn
  module_function :spawn, :getpty

  class << self
    # A child that can't run the command says why through a pipe, which running it would have closed.
    helper def start(command, path)
      Primitive::Command.new(command) # Mistakes in the arguments are raised here, not in the child.
      IO.pipe do |reader, writer|
        pid = Process.fork { become(command, path, writer) }
        writer.close
        next pid if (error_number = reader.read).empty?

        Process.wait(pid)
        raise SystemCallError.new(command.grep(String).first, error_number.to_i)
      end
    end

    # The first terminal that the leader of a new session opens becomes that session's own.
    helper def become(command, path, complaints)
      Process.setsid
      terminal = File.open(path, "r+")
      options = Hash === command.last ? command.pop : {}
      Process.exec(*command, { in: terminal, out: terminal, err: terminal }.merge(options))
    rescue SystemCallError => e
      complaints.syswrite(e.errno.to_s)
    ensure
      Process.exit!(127)
    end
  end
end
