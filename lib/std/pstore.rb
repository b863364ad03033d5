# A Hash in a file, which is read and changed in transactions. Processes take turns by locking the file.
#
# A subclass keeps another format by defining `dump` and `load`.
class PStore
  VERSION = "0.2.1".freeze

  class Error < StandardError; end

  # Whether a change is written to a new file that then takes the old one's place, so that a failure loses nothing.
  attr_accessor :ultra_safe

  def initialize(file, thread_safe = false)
    folder = File.dirname(file)
    raise Error, "directory #{folder} does not exist" unless File.directory?(folder)
    raise Error, "file #{file} not readable" if File.exist?(file) && !File.readable?(file)

    @filename = file
    @thread_safe = thread_safe
    @ultra_safe = false
    @lock = Thread::Mutex.new
  end

  def path = @filename

  def [](key) = entries[key]
  def keys = entries.keys
  def key?(key) = entries.key?(key)
  def delete(key) = writable_entries.delete(key)
  alias roots keys
  alias root? key?

  def []=(key, value)
    writable_entries[key] = value
  end

  def fetch(key, default = Error)
    entries.fetch(key) { default == Error ? raise(Error, "undefined key '#{key}'") : default }
  end

  # These end the transaction at once, with and without saving.
  def commit = entries && throw(@lock, :commit)
  def abort = entries && throw(@lock, :abort)

  # Saves the changes when the block ends, unless it raises. Returns the block's value.
  def transaction(read_only = false)
    raise Error, "nested transaction" if @thread_safe ? @lock.owned? : @lock.locked?

    @lock.synchronize do
      with_locked_file(read_only) do |file|
        before = file ? file.read : ""
        @table = before.empty? ? {} : load(before)
        raise Error, "PStore file seems to be corrupted." unless Hash === @table

        @rdonly = read_only
        result = nil
        ending = catch(@lock) { (result = yield(self)).then { :commit } }
        save(file, before) if ending == :commit && !read_only
        result
      end
    end
  end

  private

  def dump(table) = Marshal.dump(table)
  def load(content) = Marshal.load(content)

  helper def entries = @lock.locked? ? @table : raise(Error, "not in transaction")
  helper def writable_entries = entries && @rdonly ? raise(Error, "in read-only transaction") : @table

  # Yields nil for a file that is only to be read and doesn't exist. A file that another process replaced while we
  # waited for its lock is opened again.
  helper def with_locked_file(read_only)
    return yield nil if read_only && !File.exist?(@filename)

    while true
      File.open(@filename, read_only ? File::RDONLY : File::RDWR | File::CREAT, binmode: true) do |file|
        file.flock(read_only ? File::LOCK_SH : File::LOCK_EX)
        return yield file if File.identical?(file, @filename)
      end
    end
  end

  helper def save(file, before)
    content = dump(@table).b
    return if content == before || (before.empty? && @table.empty?)
    return replace_file(content, file.stat.mode) if @ultra_safe

    file.rewind
    file.write(content)
    file.truncate(content.bytesize)
  end

  helper def replace_file(content, mode)
    draft = "#{@filename}.tmp.#{Process.pid}.#{rand(1 << 32)}"
    File.open(draft, File::WRONLY | File::CREAT | File::EXCL, mode, binmode: true) do |file|
      file.write(content)
      file.fsync
      File.rename(draft, @filename)
    ensure
      File.unlink(draft) if File.exist?(draft)
    end
  end
end
