require "delegate"
require "tmpdir"

# A File with a name of its own, which is deleted when the Tempfile is collected or the program ends.
class Tempfile < DelegateClass(File)
  VERSION = "0.3.1".freeze

  # The file's name, shared by a Tempfile and its copies. It deletes the file once none of them is left.
  class NameLease
    attr_reader :path

    def self.remove(path)
      File.unlink(path)
    rescue Errno::ENOENT
      nil
    end

    def self.remover(path)
      owner = Process.pid
      proc { remove(path) if Process.pid == owner }
    end

    def initialize(path)
      @path = path
      ObjectSpace.define_finalizer(self, NameLease.remover(File.expand_path(path)))
    end

    def unlink
      return unless @path

      NameLease.remove(@path)
      ObjectSpace.undefine_finalizer(self)
      @path = nil
      true
    end
  end
  private_constant :NameLease

  def self.open(*arguments, **options)
    tempfile = new(*arguments, **options)
    return tempfile unless block_given?

    begin
      yield tempfile
    ensure
      tempfile.close
    end
  end

  # A plain File, which is deleted after the block if there is one, and otherwise not at all.
  def self.create(basename = "", folder = nil, mode: 0, anonymous: false, **options)
    file = nil
    path = Dir::Tmpname.create(basename, folder, **options) do |candidate, _, file_options|
      file = File.open(candidate, mode | File::RDWR | File::CREAT | File::EXCL, **file_options, perm: 0o600)
    end
    if anonymous
      File.unlink(path)
      file.autoclose = false
      file = File.new(file.fileno, mode | File::RDWR, **options.except(:max_try), path: "#{File.dirname(path)}/")
    end
    return file unless block_given?

    begin
      yield file
    ensure
      file.close
      NameLease.remove(path) unless anonymous
    end
  end

  def initialize(basename = "", folder = nil, mode: 0, **options)
    super(Tempfile.create(basename, folder, mode:, **options))
    @mode = mode | File::RDWR
    @options = options.except(:max_try)
    @lease = NameLease.new(__getobj__.path)
  end

  def path = @lease.path

  def open
    _close
    __setobj__(File.open(__getobj__.path, @mode, **@options))
    __getobj__
  end

  def close(unlink_now = false)
    _close
    unlink if unlink_now
  end

  def close! = close(true)

  def unlink = @lease.unlink
  alias delete unlink

  def size = closed? ? File.size(__getobj__.path) : __getobj__.size
  alias length size

  def inspect = "#<#{self.class}:#{path}#{" (closed)" if closed?}>"

  protected

  def _close = __getobj__.close
end
