# autoload: true
# native: false
# A path as a value. The methods in the first half only look at its text; the rest ask the file system.
class Pathname
  VERSION = "0.4.0".freeze
  SEPARATOR_PAT = %r{/}

  def self.pwd = new(Dir.pwd)
  singleton_class.alias_method :getwd, :pwd

  def self.glob(*arguments, **options, &block)
    found = Dir.glob(*arguments, **options).map { |path| new(path) }
    block ? found.each(&block) && nil : found
  end

  def initialize(path)
    path = path.to_path if !(String === path) && path.respond_to?(:to_path)
    @path = String.try_convert(path)&.dup or raise TypeError, "Pathname.new requires a String, #to_path or #to_str"
    raise ArgumentError, "pathname contains null byte" if @path.include?("\0")
  end

  def to_s = @path.dup
  alias to_path to_s

  def freeze
    @path.freeze
    super
  end

  def inspect = "#<Pathname:#{@path}>"

  def ==(other) = Pathname === other && other.to_s == @path
  alias === ==
  alias eql? ==

  def hash = @path.hash

  # A folder's contents sort straight after it.
  def <=>(other) = (@path.tr("/", "\0") <=> other.to_s.tr("/", "\0") if Pathname === other)

  def absolute? = @path.start_with?("/")

  def relative? = !absolute?

  def root? = absolute? && names.empty?

  def sub(*arguments, &block)
    return self.class.new(@path.sub(*arguments)) unless block

    replaced = @path.sub(*arguments) do |matched|
      Primitive::Regexp.set_caller_match($~, block)
      yield matched
    end
    self.class.new(replaced)
  end

  def sub_ext(replacement) = self.class.new((extname.empty? ? @path : @path[0, @path.rindex(extname)]) + replacement)

  def each_filename(&block) = block ? names.each(&block) && nil : to_enum(:each_filename)

  def descend
    return to_enum(:descend) unless block_given?

    prefix = ""
    @path.scan(%r{\A/+|/*[^/]+(?:/+\z)?}) { |step| yield self.class.new(prefix += step) }
    nil
  end

  def ascend(&block) = block ? descend.to_a.reverse_each(&block) && nil : to_enum(:ascend)

  # Removes needless dots and slashes. If `keep_links`, `name/..` stays, as `name` may be a symbolic link.
  def cleanpath(keep_links = false)
    kept = names.each_with_object([]) do |name, path|
      next if name == "." || (name == ".." && path.empty? && absolute?)

      cancels = name == ".." && !keep_links && !path.empty? && path.last != ".."
      cancels ? path.pop : path << name
    end
    ending = keep_links && !kept.empty? && kept.last != ".." ? @path[%r{/\.(?=/*\z)}] || ("/" if has_trailing_separator?(@path)) : nil
    self.class.new(kept.empty? && relative? ? "." : "#{"/" if absolute?}#{kept.join("/")}#{ending}")
  end

  def +(other)
    other = Pathname.new(other) unless Pathname === other
    return other if other.absolute?

    base = @path
    rest = other.to_s
    # Leading dots in `other` use up the last names here.
    loop do
      rest = rest.sub(%r{\A(?:\.(?:/+|\z))+}, "")
      base = base.sub(%r{(?:(?<=/)|\A)(?:\.(?:/+|\z))+\z}, "")
      break unless rest.match?(%r{\A\.\.(?:/|\z)}) && !base.empty? && File.basename(base) != ".."

      base = base.sub(%r{[^/]+/*\z}, "")
      rest = rest.sub(%r{\A\.\./*}, "")
    end
    parts = [base.match?(%r{[^/]}) ? del_trailing_separator(base) : base, rest].reject(&:empty?)
    Pathname.new(parts.empty? ? "." : File.join(parts))
  end
  alias / +

  def join(*parts) = parts.empty? ? self : self + parts.reverse.inject { |rest, part| Pathname(part) + rest }

  def parent = self + ".."

  def relative_path_from(base)
    here, there = cleanpath, (base.is_a?(Pathname) ? base : Pathname.new(base)).cleanpath
    if here.absolute? != there.absolute?
      raise ArgumentError, "different prefix: #{here.to_s[%r{\A/?}].inspect} and #{there.to_s.inspect}"
    end

    down, up = [here, there].map { |path| path.names - ["."] }
    [down, up].each(&:shift) while !down.empty? && down.first == up.first
    raise ArgumentError, "base_directory has ..: #{there.to_s.inspect}" if up.include?("..")

    steps = Array.new(up.size, "..") + down
    Pathname.new(steps.empty? ? "." : steps.join("/"))
  end

  %i[
    atime binread binwrite birthtime blockdev? chardev? ctime directory? executable? executable_real? exist? extname
    file? ftype grpowned? lstat mtime open owned? pipe? read readable? readable_real? readlines rename setgid? setuid?
    size size? socket? stat sticky? symlink? sysopen truncate world_readable? world_writable? writable? writable_real?
    write zero?
  ].each do |name|
    define_method(name) { |*arguments, **options, &block| File.public_send(name, @path, *arguments, **options, &block) }
  end

  # File's methods of these names answer a path.
  %i[basename dirname expand_path readlink realdirpath realpath].each do |name|
    define_method(name) { |*arguments| self.class.new(File.public_send(name, @path, *arguments)) }
  end

  # File's methods of these names take the path last.
  { chmod: :chmod, chown: :chown, lchmod: :lchmod, lchown: :lchown, lutime: :lutime, utime: :utime,
    make_link: :link, make_symlink: :symlink }.each do |name, original|
    define_method(name) { |*arguments| File.public_send(original, *arguments, @path) }
  end

  def split = Primitive.to_ary(File.split(@path)).map { |part| self.class.new(part) }

  def fnmatch(pattern, *flags) = File.fnmatch(pattern, @path, *flags)
  alias fnmatch? fnmatch

  def each_line(...) = File.foreach(@path, ...)

  def empty? = directory? ? Dir.empty?(@path) : File.empty?(@path)

  def mountpoint?
    own, above = lstat, parent.lstat
    own.dev != above.dev || own.ino == above.ino
  rescue Errno::ENOENT
    false
  end

  def entries = Dir.entries(@path).map { |name| self.class.new(name) }

  def each_entry(&block) = block ? entries.each(&block) && nil : to_enum(:each_entry)

  def children(with_folder = true)
    Dir.children(@path).map { |name| self.class.new(with_folder && @path != "." ? File.join(@path, name) : name) }
  end

  def each_child(with_folder = true, &block) = children(with_folder).each(&block)

  def glob(pattern, flags = 0, &block)
    found = Dir.glob(pattern, flags, base: @path).map { |path| self + path }
    block ? found.each(&block) && nil : found
  end

  def mkdir(...) = Dir.mkdir(@path, ...)

  def mkpath(mode: nil)
    require "fileutils"
    FileUtils.mkdir_p(@path, mode:)
    self
  end

  def rmdir = Dir.rmdir(@path)

  def opendir(&block) = Dir.open(@path, &block)

  def unlink = directory? && !symlink? ? rmdir : File.unlink(@path)
  alias delete unlink

  protected

  attr_reader :path

  private

  def has_trailing_separator?(path) = path.match?(%r{[^/]/+\z})
  def del_trailing_separator(path) = path.sub(%r{(?<=.)/+\z}m, "")

  helper def names = @path.split("/").reject(&:empty?)
end
