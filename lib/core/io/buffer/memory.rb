# autoload: true
# Where an IO::Buffer's bytes are. Each kind has `size`, `read`, `write` and `release`, and trusts the buffer to have
# checked the range.

# The bytes of a String: the buffer's own, or one that the program has lent it.
class Primitive::StringMemory
  def self.zeroed(size) = new("\0".b * size)

  def initialize(string)
    @string = string
  end

  def size = @string.bytesize
  def read(start, length) = @string.byteslice(start, length).force_encoding(Encoding::BINARY)
  def release = nil

  # A lent String is binary for the moment, so that a write may split its characters.
  def write(start, bytes)
    encoding = @string.encoding
    return @string.bytesplice(start, bytes.bytesize, bytes) if encoding == Encoding::BINARY

    @string.force_encoding(Encoding::BINARY).bytesplice(start, bytes.bytesize, bytes)
    @string.force_encoding(encoding)
  end

  def resize(size) = @string.replace(@string.byteslice(0, size).ljust(size, "\0"))
end

# Part of a file. Nothing is cached, so every process that has the file sees each change at once.
class Primitive::FileMemory
  attr_reader :size

  # A descriptor of its own lets the program close the file.
  def initialize(file, origin, size)
    @file = IO.for_fd(file.fcntl(Primitive::OS::F_DUPFD_CLOEXEC, 3))
    @origin = origin
    @size = size
  end

  def release = @file.close

  def read(start, length)
    bytes = "".b
    while bytes.bytesize < length
      bytes << (Primitive::IO.read_at(@file, length - bytes.bytesize, @origin + start + bytes.bytesize) || truncated)
    end
    bytes
  end

  def write(start, bytes)
    truncated if @origin + start + bytes.bytesize > @file.stat.size
    done = 0
    done += @file.pwrite(bytes.byteslice(done..), @origin + start + done) while done < bytes.bytesize
  end

  def truncated = raise(IO::Buffer::InvalidatedError, "The mapped file has been truncated!")
end
