# autoload: true
# An open directory. Its entries are read together when first needed, and again after `rewind`.
class Dir
  include Enumerable

  class << self
    def open(path, encoding: nil, &block) = Primitive::IO.closing(new(path, encoding:), &block)

    def for_fd(descriptor)
      descriptor = Primitive.to_long(descriptor)
      raise Errno::EBADF, "fdopendir" if descriptor.negative?

      allocate.tap { Primitive.set_hidden(it, :handle, IO.for_fd(descriptor, autoclose: false)) }
    end

    def entries(path, encoding: nil) = Dir.open(path, encoding:) { it.to_a }
    def children(path, encoding: nil) = Dir.open(path, encoding:) { it.children }

    def foreach(path, encoding: nil, &block)
      return enum_for(:foreach, path, encoding:) unless block

      Dir.entries(path, encoding:).each(&block)
      nil
    end

    def each_child(path, encoding: nil, &block)
      return enum_for(:each_child, path, encoding:) unless block

      Dir.children(path, encoding:).each(&block)
      nil
    end

    def exist?(path) = File.directory?(path)
    def empty?(path) = File.stat(path).directory? && Dir.children(path).empty?
    def mkdir(path, mode = 0o777) = Primitive::OS.mkdir(path, mode)
    def chroot(path) = Primitive::OS.chroot(path)
    def rmdir(path) = Primitive::OS.rmdir(path)
    alias delete rmdir
    alias unlink rmdir

    def pwd = Primitive::OS.getcwd
    alias getwd pwd

    def home(user = nil)
      user = user.nil? ? "" : Primitive.to_str(user)
      home = Primitive::OS.getenv("HOME") if user.empty?
      return home.dup if home

      account = Primitive::OS.users(user.empty? ? Process.uid : user).first
      raise ArgumentError, user.empty? ? "couldn't find HOME for uid '#{Process.uid}'" : "user #{user} doesn't exist" unless account

      account[-2]
    end

    def chdir(path = ENV["HOME"] || ENV["LOGDIR"] || raise(ArgumentError, "HOME/LOGDIR not set"))
      path = Primitive::File.to_path(path)
      return Primitive::OS.chdir(path) unless block_given?

      previous = Dir.pwd
      Primitive::OS.chdir(path)
      begin
        yield path
      ensure
        Primitive::OS.chdir(previous)
      end
    end

    def fchdir(descriptor)
      previous = Dir.new(".") if block_given?
      begin
        Primitive::OS.fchdir(descriptor)
      rescue SystemCallError => e
        raise e.class, "fchdir", cause: nil
      end
      previous ? yield : 0
    ensure
      Primitive::OS.fchdir(previous.fileno) if previous
      previous&.close
    end

    def glob(patterns, positional_flags = 0, flags: positional_flags, base: nil, sort: true, &block)
      Primitive::IO.check_boolean(:sort, sort)
      patterns = Primitive.try_convert(patterns, Array, :to_ary) || [patterns]
      paths = patterns.flat_map { Primitive::Glob.new(it, Primitive.to_long(flags), base).paths }
      return paths unless block

      paths.each(&block)
      nil
    end

    def [](*patterns, base: nil, sort: true) = glob(patterns.size == 1 ? patterns.first : patterns, base:, sort:)
  end

  def initialize(path, encoding: nil)
    @path = Primitive::File.to_path(path)
    @encoding = encoding && Encoding.find(encoding)
    @handle = IO.allocate
    Primitive::IO.attach_stream(@handle, Primitive::OS.open(@path, Primitive::OS::O_DIRECTORY, 0), File::RDONLY)
  end

  def path = @path&.dup
  alias to_path path

  def inspect = "#<#{self.class}:#{@path}>"
  def chdir(&) = Dir.fchdir(fileno, &)

  def fileno
    raise IOError, "#{@handle ? "closed directory" : "uninitialized Dir"}" if @handle.nil? || @handle.closed?

    @handle.fileno
  end

  def close
    return if @handle.nil? || @handle.closed?

    @handle.autoclose = true
    @handle.close
  rescue SystemCallError => e
    raise e.class, "closedir", cause: nil
  end

  def read
    position = tell
    name = names[position] or return
    @position = position + 1
    name.dup
  end

  def each
    return enum_for(:each) unless block_given?

    rewind
    while (name = read)
      yield name
    end
    self
  end

  def children = rewind.names - %w[. ..]

  def each_child(&block)
    return enum_for(:each_child) unless block

    children.each(&block)
    self
  end

  def tell = fileno && (@position || 0)
  alias pos tell

  def seek(position)
    @position = fileno && Primitive.to_long(position)
    self
  end

  def pos=(position)
    seek(position)
    position # rubocop:disable Lint/Void
  end

  def rewind
    @names = nil
    seek(0)
  end

  helper def names
    @names ||= Primitive::OS.entries(fileno, @encoding || Encoding.default_external).map do |name, _|
      Encoding.default_internal ? name.encode : name
    rescue EncodingError
      name
    end
  end
end
