module Process
  def self.spawn(*arguments) = Primitive::Command.new(arguments).spawn
  def self.exec(*arguments) = Primitive::Command.new(arguments).exec
  def self.last_status = Primitive::Process.last_status

  def self.exit(status = true) = Kernel.exit(status)
  def self.exit!(status = false) = Kernel.exit!(status)
  def self.abort(*message) = Kernel.abort(*message)

  module_function def wait(pid = -1, flags = 0)
    pid, status = Primitive::OS.waitpid(pid, flags || 0)
    Primitive::Process.last_status = pid && Primitive::Process.process_status(pid, status)
    pid
  end

  module_function def wait2(pid = -1, flags = 0) = Process.wait(pid, flags)&.then { [it, $?] }
  module_function def waitpid(pid = -1, flags = 0) = Process.wait(pid, flags)
  module_function def waitpid2(pid = -1, flags = 0) = Process.wait2(pid, flags)

  module_function def waitall
    finished = []
    loop { finished << Process.wait2 }
  rescue Errno::ECHILD
    finished
  end

  module_function def detach(pid)
    pid = Primitive.to_long(pid)
    Process::Waiter.start { Primitive::Process.reap(pid) || Primitive::Process.process_status(pid, 0) }.tap { it[:pid] = pid }
  end

  module_function def kill(signal, *pids)
    raise ArgumentError, "wrong number of arguments (given 1, expected 2+)" if pids.empty?

    number = Primitive::Signals.to_number(signal, groups: true)
    pids.each { Primitive::OS.kill(number.negative? ? -Primitive.to_long(it) : it, number.abs) }.size
  end

  module_function def pid = Primitive::OS.getpid
  module_function def ppid = Primitive::OS.getppid
  module_function def uid = Primitive::OS.getuid
  module_function def euid = Primitive::OS.geteuid
  module_function def gid = Primitive::OS.getgid
  module_function def egid = Primitive::OS.getegid
  module_function def groups = Primitive::OS.getgroups
  module_function def getpgrp = Primitive::OS.getpgid(0)
  module_function def setpgrp = Primitive::OS.setpgid(0, 0)
  module_function def getpgid(pid) = Primitive::OS.getpgid(pid)
  module_function def setpgid(pid, group) = Primitive::OS.setpgid(pid, group)
  module_function def getsid(pid = nil) = Primitive::OS.getsid(pid || 0)
  module_function def setsid = Primitive::OS.setsid
  module_function def getpriority(kind, who) = Primitive::OS.getpriority(kind, who)
  module_function def setpriority(kind, who, priority) = Primitive::OS.setpriority(kind, who, priority)
  module_function def times = Process::Tms.new(*Primitive::OS.times)
  module_function def argv0 = Primitive.hidden(Primitive, :argv0)
  module_function def getrlimit(resource) = Primitive::OS.getrlimit(Primitive::Process.process_constant("RLIMIT_", resource))

  module_function def setrlimit(resource, soft, hard = soft)
    limits = [soft, hard].map { Primitive::Process.process_constant("RLIM_", it) }
    Primitive::OS.setrlimit(Primitive::Process.process_constant("RLIMIT_", resource), limits)
  end

  module_function def setproctitle(title)
    title = Primitive.to_str(title)
    Primitive::OS.set_title(title) ? title : raise(NotImplementedError, "the process's title can't be changed here")
  end

  module_function def warmup
    GC.start
    true
  end

  module_function def maxgroups = Primitive.hidden(Primitive::Process, :maxgroups) || Primitive::Process.most_groups

  module_function def maxgroups=(count)
    count = Primitive.to_long(count)
    raise ArgumentError, "maxgroups #{count} should be positive" unless count.positive?

    Primitive.set_hidden(Primitive::Process, :maxgroups, [count, Primitive::Process.most_groups].min)
  end

  module_function def groups=(groups)
    raise TypeError, "wrong argument type #{groups.class} (expected Array)" unless Array === groups
    raise ArgumentError, "too many groups, #{Process.maxgroups} max" if groups.size > Process.maxgroups

    Primitive::OS.setgroups(groups.map { Primitive::Process.account_id(:groups, it) })
  end

  module_function def initgroups(user, group)
    Primitive::OS.initgroups(user, Primitive::Process.account_id(:groups, group))
    Primitive::OS.getgroups
  end

  module_function def uid=(user)
    Primitive::OS.setreuid(*Primitive::File.to_owner(Primitive::Process.account_id(:users, user), nil))
  end

  module_function def euid=(user)
    Primitive::OS.seteuid(Primitive::Process.account_id(:users, user))
  end

  module_function def gid=(group)
    Primitive::OS.setregid(*Primitive::File.to_owner(Primitive::Process.account_id(:groups, group), nil))
  end

  module_function def egid=(group)
    Primitive::OS.setegid(Primitive::Process.account_id(:groups, group))
  end
end

module Kernel
  module_function def spawn(*arguments) = Process.spawn(*arguments)
  module_function def exec(*arguments) = Process.exec(*arguments)
  module_function def syscall(*) = Kernel.raise(NotImplementedError, "syscall is not part of Balas")
  module_function def trap(...) = Signal.trap(...)
  module_function def `(command) = Primitive::Command.new([Primitive.to_str(command)]).open(IO, "r", {}).then { Primitive::IO.closing(it, &:read) }

  module_function def system(*arguments)
    options = arguments.pop.dup if Hash === arguments.last && arguments.size > 1
    raises = options&.delete(:exception)
    raise ArgumentError, "expected true or false as exception: #{raises.inspect}" unless [nil, true, false].include?(raises)

    command = Primitive::Command.new([*arguments, options || {}])
    begin
      status = Primitive::Process.reap(command.spawn)
    rescue SystemCallError
      raises ? raise : return
    end
    return true if status&.success?
    raise "Command failed with #{status.to_s.sub(/\Apid \d+ /, "")}: #{command}" if raises

    false
  end

  module_function def exit(status = true) = Kernel.raise(SystemExit.new(Primitive::Process.to_exit_status(status), "exit"))

  module_function def exit!(status = false)
    status = Primitive::Process.to_exit_status(status)
    begin
      Primitive::IO.flush_output
    ensure
      Primitive::OS.exit(status)
    end
  end

  module_function def abort(message = Primitive::ABSENT)
    if Primitive::ABSENT.equal?(message)
      protocol($stderr).write(Primitive::Exception.error_report($!, false)) if $!
      Kernel.exit(false)
    end
    message = Primitive.to_str(message)
    Primitive::IO.puts_to($stderr, message)
    Kernel.raise SystemExit.new(1, message)
  end
end

class IO
  def self.popen(*arguments, &block)
    options = Hash === arguments.last && arguments.size > 1 ? arguments.pop : {}
    environment = Hash === arguments.first ? arguments.shift : {}
    raise ArgumentError, "wrong number of arguments (given #{arguments.size}, expected 1..2)" unless arguments.size.between?(1, 2)

    command, mode = arguments
    io_options, options = options.partition { |key, _| !Primitive::Command.option?(key) }.map { it.to_h }
    words = Primitive.try_convert(command, Array, :to_ary)&.dup
    return Primitive::Process.open_fork(self, mode, io_options, &block) if String === command && command == "-"

    environment = environment.merge(words.shift) if Hash === words&.first
    options = words.pop.merge(options) if Hash === words&.last
    words[0] = [words[0], words[0]] if words&.size == 1 && !(Array === words[0])
    Primitive::IO.closing(Primitive::Command.new([environment, *(words || [command]), options]).open(self, mode, io_options), &block)
  end
end

module Primitive::Process
  def self.last_status = Primitive.hidden(Thread.current, :last_status)

  def self.last_status=(status)
    Primitive.set_hidden(Thread.current, :last_status, status)
  end

  def self.process_status(pid, bits) = Process::Status.__send__(:new, pid, bits)

  # Waits for a child, and answers its status unless something else already has.
  def self.reap(pid)
    Process.wait2(pid).last
  rescue Errno::ECHILD
    nil
  end

  def self.to_exit_status(status) = { true => 0, false => 1 }[status] || Primitive.to_long(status)

  # A number, or the name of a constant without its prefix.
  def self.process_constant(prefix, value)
    name = Symbol === value ? value.name : Primitive.try_convert(value, String, :to_str)
    return Primitive.to_int(value) unless name
    raise ArgumentError, "invalid resource #{prefix == "RLIM_" ? "value" : "name"}: #{name}" unless Process.constants.include?(:"#{prefix}#{name}")

    Process.const_get(prefix + name)
  end

  def self.most_groups = Primitive::OS.sysconf(Primitive::OS.configuration_names.assoc("SC_NGROUPS_MAX").last)

  def self.account_id(database, account)
    return Primitive.to_long(account) unless String === account

    Primitive.call(:"OS.#{database}", account).dig(0, 0) or raise ArgumentError, "can't find #{database.name.chop} for #{account}"
  end
end
