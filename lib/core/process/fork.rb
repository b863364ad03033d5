# Copying the process. All but `daemon` go through `Process._fork`, which libraries wrap to hear of it.
module Process
  def self._fork = Primitive::OS.fork
  def self.fork(&) = Primitive::Process.fork(&)

  def self.daemon(keeps_folder = nil, keeps_streams = nil)
    Primitive::IO.check_boolean(:nochdir, keeps_folder || false)
    Primitive::IO.check_boolean(:noclose, keeps_streams || false)
    Primitive::OS.exit(0) unless Primitive::OS.fork == 0
    Primitive::OS.setsid
    # A process that doesn't lead its session can never gain a terminal.
    Primitive::OS.exit(0) unless Primitive::OS.fork == 0
    Primitive::OS.chdir("/") unless keeps_folder
    Primitive::Process.silence_standard_streams unless keeps_streams
    0
  end

  # Programs ask this before they fork.
  def self.respond_to?(name, include_all = false)
    super && (Primitive::Process.may_fork? || !%i[fork _fork daemon].include?(name.to_sym))
  end
end

module Kernel
  module_function def fork(&) = Primitive::Process.fork(&)
end

module Primitive::Process
  def self.fork(&block)
    return fork_to_run(&block) if block

    pid = Primitive.to_long(protocol(Process)._fork)
    pid unless pid == 0
  end

  def self.silence_standard_streams
    null = Primitive::OS.open(File::NULL, File::RDWR, 0)
    3.times { Primitive::OS.dup2(null, it) }
    Primitive::OS.close(null) if null > 2
  end

  # `IO.popen("-")`: the parent gets an IO on the child's standard streams, and the child gets nil.
  def self.open_fork(io_class, mode, options, &)
    io = connect(io_class, mode, options) do |child_input, child_output|
      fork or adopt_streams(child_input, child_output)
    end
    return Primitive::IO.closing(io, &) if io
    return unless block_given?

    yield nil
    Process.exit!(0)
  end

  def self.adopt_streams(input, output)
    { STDIN => input, STDOUT => output }.each do |standard, pipe|
      next unless pipe

      Primitive::Command.make_blocking(pipe.fileno)
      standard.reopen(pipe)
    end
    STDOUT.sync = STDERR.sync = true
    nil
  end

  # Makes the pipes that `mode` asks for, and yields the child's ends. If the block answers the child's id,
  # answers an instance of `io_class` on the other ends.
  def self.connect(io_class, mode, options)
    mode = Primitive::Mode.new(mode, options)
    reader, child_output = IO.pipe if mode.reads?
    child_input, writer = IO.pipe if mode.writes?
    pid = yield(child_input, child_output) or return
    io = io_class.allocate
    mode.flags = reader ? File::RDONLY : File::WRONLY
    mode.attach(io, Primitive::OS.fcntl((reader || writer).fileno, Primitive::OS::F_DUPFD_CLOEXEC, 3))
    Primitive.set_hidden(io, :writer, writer.dup) if reader && writer
    Primitive.set_hidden(io, :pid, pid)
    io.sync = true
    io
  ensure
    [reader, child_output, child_input, writer].each { it&.close }
  end
end
