class File
  def self.absolute_path?(path) = Primitive::File.to_path(path).start_with?("/")
  def self.split(path) = Primitive::File.to_path(path).then { [dirname(it), basename(it)] }

  def self.realpath(path, base = nil)
    path = Primitive::File.to_path(path)
    Primitive::File.in_encoding_of(path, Primitive::File.resolve(base.nil? || path.start_with?("/") ? path : join(base, path)))
  end

  # As `realpath`, except that the last component, or what it links to, need not exist.
  def self.realdirpath(path, base = nil)
    realpath(path, base)
  rescue Errno::ENOENT
    folder = realpath(dirname(path), base)
    path = join(folder, basename(path))
    symlink?(path) ? realdirpath(readlink(path), folder) : path
  end

  def self.readlink(path) = Primitive::OS.readlink(path)
  def self.ftype(path) = lstat(path).ftype
  def self.atime(file) = Primitive::File.status_of(file).atime
  def self.mtime(file) = Primitive::File.status_of(file).mtime
  def self.ctime(file) = Primitive::File.status_of(file).ctime
  def self.birthtime(file) = Primitive::File.status_of(file).birthtime

  def self.link(old, new) = Primitive::OS.link(old, new)
  def self.symlink(old, new) = Primitive::OS.symlink(old, new)
  def self.rename(old, new) = Primitive::OS.rename(old, new)
  def self.truncate(path, length) = Primitive::OS.truncate(path, length)
  def self.mkfifo(path, mode = 0o666) = Primitive::OS.mkfifo(path, mode)
  def self.delete(*paths) = paths.each { Primitive::OS.unlink(it) }.size
  def self.unlink(*paths) = delete(*paths)

  def self.chmod(mode, *paths)
    mode = Primitive::File.to_file_mode(mode)
    paths.each { Primitive::OS.chmod(it, mode) }.size
  end

  def self.lchmod(mode, *paths)
    mode = Primitive::File.to_file_mode(mode)
    paths.each { Primitive::OS.fchmodat(Primitive::OS::AT_FDCWD, it, mode, Primitive::OS::AT_SYMLINK_NOFOLLOW) }.size
  end

  def self.chown(user, group, *paths)
    owner = Primitive::File.to_owner(user, group)
    paths.each { Primitive::OS.chown(it, *owner) }.size
  end

  def self.lchown(user, group, *paths)
    owner = Primitive::File.to_owner(user, group)
    paths.each { Primitive::OS.lchown(it, *owner) }.size
  end

  def self.utime(access, modification, *paths) = Primitive::File.set_times(access, modification, paths, true)
  def self.lutime(access, modification, *paths) = Primitive::File.set_times(access, modification, paths, false)

  def self.umask(mask = Primitive::ABSENT)
    return Primitive::OS.umask(Primitive::File.to_file_mode(mask)) unless Primitive::ABSENT.equal?(mask)

    Primitive::OS.umask(0).tap { Primitive::OS.umask(it) }
  end

  def initialize(path, mode = nil, permissions = nil, **options)
    raise "reinitializing File" unless Primitive::IO.stream_state(self) == :uninitialized

    descriptor = Primitive.try_convert(path, Integer, :to_int) unless String === path || permissions
    descriptor ? super(descriptor, mode, **options) : Primitive::File.open_file(self, Primitive::File.to_path(path), mode, permissions, options)
  end

  def atime = stat.atime
  def mtime = stat.mtime
  def ctime = stat.ctime
  def birthtime = stat.birthtime
  def lstat = fileno && @path && File.lstat(@path)
  def size = flush.stat.size
  def chmod(mode) = Primitive::OS.fchmod(fileno, Primitive::File.to_file_mode(mode))
  def chown(user, group) = Primitive::OS.fchown(fileno, *Primitive::File.to_owner(user, group))

  def truncate(length)
    length = Primitive.to_long(length)
    raise IOError, "not opened for writing" unless fileno && Primitive::IO.stream_writes?(self)

    Primitive::OS.ftruncate(Primitive::IO.settle_stream(self), length)
  end

  # Never blocks in the system, which would stop every thread.
  def flock(operation)
    operation = Primitive.to_long(operation)
    begin
      Primitive::OS.flock(Primitive::IO.settle_stream(self), operation | File::LOCK_NB)
    rescue Errno::EWOULDBLOCK
      return false if operation.anybits?(File::LOCK_NB)

      Kernel.sleep 0.01
      retry
    end
  end
end

class File::Stat
  include Comparable

  def <=>(other) = File::Stat === other ? mtime <=> other.mtime : nil
  def atime = Time.at(*instant(:access), :nsec)
  def mtime = Time.at(*instant(:modification), :nsec)
  def ctime = Time.at(*instant(:change), :nsec)

  def birthtime
    Time.at(*(instant(:birth) or raise NotImplementedError, "birthtime is unimplemented on this filesystem"), :nsec)
  end

  def ftype
    { 1 => "fifo", 2 => "characterSpecial", 4 => "directory", 6 => "blockSpecial", 8 => "file", 10 => "link", 12 => "socket" }
      .fetch(mode >> 12, "unknown")
  end

  def readable? = permits?(4, Process.euid)
  def writable? = permits?(2, Process.euid)
  def executable? = permits?(1, Process.euid)
  def readable_real? = permits?(4, Process.uid)
  def writable_real? = permits?(2, Process.uid)
  def executable_real? = permits?(1, Process.uid)

  def inspect
    "#<#{self.class} dev=0x#{dev.to_s(16)}, ino=#{ino}, mode=0#{mode.to_s(8)}, nlink=#{nlink}, uid=#{uid}, gid=#{gid}, " \
      "rdev=0x#{rdev.to_s(16)}, size=#{size}, blksize=#{blksize}, blocks=#{blocks}, " \
      "atime=#{atime.inspect}, mtime=#{mtime.inspect}, ctime=#{ctime.inspect}>"
  end

  helper def permits?(access, user)
    return access != 1 || mode.anybits?(0o111) if user.zero?
    return mode.anybits?(access << 6) if user == uid

    mode.anybits?(grpowned? ? access << 3 : access)
  end
end

module Kernel
  module_function def test(command, file, other = nil)
    command = String === command ? command[0] : command.chr
    question = {
      "b" => :blockdev?, "c" => :chardev?, "d" => :directory?, "e" => :exist?, "f" => :file?, "g" => :setgid?,
      "G" => :grpowned?, "k" => :sticky?, "l" => :symlink?, "o" => :owned?, "O" => :owned?, "p" => :pipe?,
      "r" => :readable?, "R" => :readable_real?, "s" => :size?, "S" => :socket?, "u" => :setuid?, "w" => :writable?,
      "W" => :writable_real?, "x" => :executable?, "X" => :executable_real?, "z" => :zero?,
      "A" => :atime, "M" => :mtime, "C" => :ctime
    }[command]
    return File.public_send(question, file) if question
    return File.identical?(file, other) if command == "-"

    order = %w[< = >].index(command) or raise ArgumentError, "unknown command '#{command}'"
    File.exist?(file) && File.exist?(other) && (File.mtime(file) <=> File.mtime(other)) == order - 1
  end
end

module Primitive::File
  def self.open_file(file, path, mode, permissions, options)
    only_mode = options.empty? ? mode : mode.nil? && options.size == 1 && options.fetch(:mode, false)
    is_plain = permissions.nil? && Encoding.default_external.ascii_compatible?
    return file if is_plain && Primitive::IO.open_plainly(file, path, only_mode)
    raise ArgumentError, "perm specified twice" if permissions && options[:perm]

    mode = Primitive::Mode.new(mode, options)
    descriptor = Primitive::OS.open(path, mode.flags ||= File::RDONLY, permissions || options[:perm] || 0o666)
    is_nameless = defined?(File::TMPFILE) && mode.flags.allbits?(File::TMPFILE)
    Primitive.set_hidden(file, :path, path) unless is_nameless
    mode.attach(file, descriptor)
  end

  def self.status_of(file) = IO === file ? file.stat : File.stat(file)
  def self.to_owner(*ids) = ids.map { Primitive.to_long(it.nil? ? -1 : it) & 0xFFFF_FFFF }

  def self.to_file_mode(mode)
    mode = Primitive.to_long(mode)
    raise RangeError, "integer #{mode} too big to convert to 'unsigned int'" if mode.bit_length > 32

    mode & 0xFFFF
  end

  def self.set_times(access, modification, paths, follow_link)
    times = [access, modification].map { it.nil? ? Time.now : Time.at(it) }.flat_map { [it.to_i, it.nsec] }
    times = [] if access.nil? && modification.nil?
    paths.each { Primitive::OS.set_times(it, times, follow_link) }.size
  end

  def self.in_encoding_of(path, found)
    return found if found.encoding == path.encoding

    found.encode(path.encoding)
  rescue EncodingError
    found.force_encoding(path.encoding)
  end

  # Ruby lets `..` follow a file, which the system doesn't.
  def self.resolve(path)
    Primitive::OS.realpath(path)
  rescue Errno::ENOTDIR
    head, parent, rest = "#{path}/".b.partition("/../")
    raise if parent.empty?

    folder = File.dirname(Primitive::OS.realpath(head)).b
    resolve(rest.empty? ? folder : File.join(folder, rest.chop))
  end

  # Replaces the `~` or `~user` that `path` starts with.
  def self.expand_home(path)
    user, slash, rest = path[1..].partition("/")
    home = Dir.home(user)
    raise ArgumentError, "non-absolute home#{" of #{user}" unless user.empty?}" unless home.start_with?("/")

    home.force_encoding(path.encoding) + slash + rest
  end
end
