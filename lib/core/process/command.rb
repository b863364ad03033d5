# autoload: true
# A program to run, from the arguments that `spawn`, `exec`, `system` and `IO.popen` share.
# `Primitive::OS.spawn` reads its variables.
class Primitive::Command
  STANDARD = { in: 0, out: 1, err: 2 }.freeze
  OPTIONS = %i[in out err chdir pgroup umask unsetenv_others close_others].freeze
  SHELL_SYNTAX = /[*?{}\[\]<>()~&|\\$;'`"\n#]|\A\s*\w+=/n
  SHELL_WORDS = %w[
    ! . : alias bg break case cd command continue do done elif else esac eval exec exit export fc fg fi for getopts hash
    if in jobs read readonly return set shift then times trap type ulimit umask unalias unset until wait while
  ].freeze

  def self.option?(key) = !(Symbol === key) || OPTIONS.include?(key) || key.start_with?("rlimit_")

  # Few programs expect their standard streams to refuse to wait.
  def self.make_blocking(descriptor)
    flags = descriptor ? Primitive::OS.fcntl(descriptor, Primitive::OS::F_GETFL, 0) : 0
    Primitive::OS.fcntl(descriptor, Primitive::OS::F_SETFL, flags & ~File::NONBLOCK) if flags.anybits?(File::NONBLOCK)
  end

  def initialize(arguments)
    arguments = arguments.dup
    options = Primitive.try_convert(arguments.last, Hash, :to_hash)&.tap { arguments.pop }
    environment = Primitive.try_convert(arguments.first, Hash, :to_hash)&.tap { arguments.shift }
    raise ArgumentError, "wrong number of arguments (given 0, expected 1+)" if arguments.empty?

    @environment = environment.to_h { |name, value| [variable_name(name), value.nil? ? nil : text(value)] } if environment
    @environment ||= {}
    @redirections, @limits = {}, {}
    parse_words(*arguments)
    options&.each { |key, value| parse_option(key, value) }
  end

  def to_s = @line || @program

  def spawn
    launch { Primitive::OS.spawn(self) }
  rescue SystemCallError
    Primitive::Process.last_status = Primitive::Process.process_status(-1, 127 << 8)
    raise
  end

  def exec
    Primitive::IO.flush_output
    # A descriptor that is passed on as itself stays inheritable even if the program can't be run.
    @redirections.each { |target, source| Primitive::OS.fcntl(target, Primitive::OS::F_SETFD, 0) if target == source }
    launch { Primitive::OS.exec(self) }
  end

  # Starts the program, and answers an instance of `io_class` that reads its output or writes its input.
  def open(io_class, mode, options)
    Primitive::Process.connect(io_class, mode, options) do |child_input, child_output|
      redirect(1, child_output) if child_output
      redirect(0, child_input) if child_input
      spawn
    end
  end

  private

  def text(value)
    value = Primitive.to_str(value)
    value.b.include?("\0") ? raise(ArgumentError, "string contains null byte") : value
  end

  def variable_name(name)
    text(name).tap { raise ArgumentError, "environment name contains a equal : #{it}" if it.include?("=") }
  end

  # Only a lone String can reach a shell, and only if it needs one.
  def parse_words(first, *rest)
    if (pair = Primitive.try_convert(first, Array, :to_ary))
      raise ArgumentError, "wrong first argument" unless pair.size == 2

      @program = Primitive::File.to_path(pair[0])
      @arguments = [pair[1], *rest].map { text(it) }
    elsif rest.empty?
      @line = Primitive::File.to_path(first)
      words = @line.b.split
      needs_shell = @line.b.match?(SHELL_SYNTAX) || SHELL_WORDS.include?(words.first)
      @arguments = needs_shell ? ["sh", "-c", @line] : words.each { it.force_encoding(@line.encoding) }
      @program = needs_shell ? "/bin/sh" : @arguments.first || ""
    else
      @program = Primitive::File.to_path(first)
      @arguments = [@program, *rest.map { text(it) }]
    end
  end

  def parse_option(key, value)
    case key
    when :chdir then @folder = Primitive::File.to_path(value)
    when :umask then @umask = Primitive::File.to_file_mode(value)
    when :unsetenv_others then @unsetenv_others = Primitive::IO.check_boolean(key, value || false)
    when :close_others then @close_others = Primitive::IO.check_boolean(key, value || false)
    when :pgroup
      @group = value == true ? 0 : value && Primitive.to_long(value) || nil
      raise ArgumentError, "negative process group ID : #{@group}" if @group&.negative?
    when :in, :out, :err, Integer, IO, Array then redirect(key, value)
    when Symbol
      raise ArgumentError, "wrong exec option symbol: #{key}" unless key.start_with?("rlimit_")

      @limits[Primitive::Process.process_constant("RLIMIT_", key[7..].upcase)] = Array(value).values_at(0, -1)
    else key.respond_to?(:to_io) ? redirect(key, value) : raise(ArgumentError, "wrong exec option")
    end
  end

  def descriptor_of(stream)
    descriptor = Integer === stream ? stream : STANDARD[stream] || IO.try_convert(stream)&.then { Primitive::IO.settle_stream(it) }
    raise ArgumentError, "wrong exec redirect#{" symbol: #{stream}" if Symbol === stream}" unless descriptor
    raise ArgumentError, "negative file descriptor" if descriptor.negative?

    descriptor
  end

  # A source is `:close`, one of our descriptors, `[:child, descriptor]`, or the arguments for opening a file.
  def redirect(targets, source)
    targets = (Array === targets ? targets : [targets]).map { descriptor_of(it) }
    source = case source
             when :close then :close
             when Array then source[0] == :child ? [:child, descriptor_of(source[1])] : source
             when Symbol, Integer, IO then descriptor_of(source)
             else source.respond_to?(:to_io) ? descriptor_of(source) : [source, targets.all?(1..2) ? "w" : "r"]
             end
    targets.each do |target|
      raise ArgumentError, "fd #{target} specified twice" if @redirections.key?(target)

      @redirections[target] = source
    end
  end

  def launch
    files = {}.compare_by_identity
    [$stdout, $stderr].each { it.flush if IO === it && !it.closed? }
    STDOUT.flush unless STDOUT.closed?
    @descriptors = @redirections.to_h { |target, _| [target, resolve(target, files, [])] }
    (0..2).each { Primitive::Command.make_blocking(@descriptors.fetch(it, it)) }
    close_others if @close_others
    raise Errno::ENOENT, @folder if @folder && !File.exist?(@folder)

    begin
      yield
    rescue Errno::ENOEXEC
      @arguments, @program = ["sh", executable || @program, *@arguments.drop(1)], "/bin/sh"
      yield
    rescue Errno::EACCES
      raise if executable

      raise Errno::ENOENT, @program, cause: nil
    end
  ensure
    files.each_value { it.close }
  end

  # The program's path, or nil if it is a bare name that no executable on the PATH has.
  def executable
    return @program if @program.include?("/")

    folders = (@environment["PATH"] || ENV["PATH"] || "/usr/bin:/bin").split(":", -1)
    folders.map { File.join(it.empty? ? "." : it, @program) }.find { File.file?(it) && File.executable?(it) }
  end

  # The descriptor of ours that `target` is to become, or nil.
  def resolve(target, files, seen)
    raise ArgumentError, "cyclic child fd redirection from #{target}" if seen.include?(target)

    case (source = @redirections.fetch(target, target))
    when :close then nil
    when Integer then source
    else
      return resolve(source[1], files, [*seen, target]) if source[0] == :child

      (files[source] ||= File.new(source[0], source[1] || "r", source[2] || 0o644)).fileno
    end
  end

  def close_others
    Dir.children("/dev/fd").map { it.to_i }.each do |descriptor|
      is_inherited = descriptor > 2 && Primitive::OS.fcntl(descriptor, Primitive::OS::F_GETFD, 0).zero?
      @descriptors[descriptor] ||= nil if is_inherited
    rescue Errno::EBADF
      next
    end
  end
end
