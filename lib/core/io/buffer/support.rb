# autoload: true
# The parts of IO::Buffer that need no buffer: checks of arguments, and work on plain bytes.
module Primitive::Buffer
  def self.kind_of(value) = [nil, true, false].any? { it.equal?(value) } ? value.inspect : Primitive.class_of(value)

  def self.checked(buffer)
    IO::Buffer === buffer ? buffer : raise(TypeError, "wrong argument type #{kind_of(buffer)} (expected IO::Buffer)")
  end

  def self.amount(value, name)
    raise TypeError, "not an Integer" unless Integer === value
    raise ArgumentError, "#{name} can't be negative!" if value.negative?
    raise RangeError, "bignum too big to convert into 'unsigned long long'" if value.bit_length > 64

    value
  end

  def self.list(value, name) = Array === value ? value : raise(ArgumentError, "Argument #{name} should be an array!")

  def self.warn_once
    return if @has_warned || !Warning[:experimental]

    @has_warned = true
    Primitive.warn_here("IO::Buffer is experimental and both the Ruby and C interface may change in the future!")
  end

  # How many bytes to map.
  def self.mapped_size(file, size, offset)
    whole = file.size
    raise ArgumentError, "Invalid negative or zero file size!" unless whole.positive?

    unless nil.equal?(size)
      raise ArgumentError, "Size can't be zero!" if amount(size, "Size").zero?
      raise ArgumentError, "Size can't be larger than file size!" if size > whole
    end
    raise ArgumentError, "Offset can't be negative!" if offset.negative?
    raise ArgumentError, "Offset too large!" if offset + (size || 0) > whole
    raise Errno::EINVAL, "io_buffer_map_file:mmap" if offset == whole || offset % IO::Buffer::PAGE_SIZE != 0

    size || (whole - offset)
  end

  def self.check_mappable(file, changes_file)
    mode = file.fcntl(Primitive::OS::F_GETFL)
    raise Errno::EACCES, "io_buffer_map_file:mmap" if mode.anybits?(File::WRONLY) || (changes_file && mode.nobits?(File::RDWR))
    raise Errno::ENODEV, "io_buffer_map_file:mmap" if file.stat.directory?
    raise NotImplementedError, "IO::Buffer can't change a file that is open for appending" if changes_file && mode.anybits?(File::APPEND)
  end

  # Calls the block with the count so far until at least `least` bytes have moved, or none move. A failure of the
  # system's is not raised, but answered as its negated number.
  def self.move(io, is_allowed, least)
    io.fileno
    return -Errno::EBADF::Errno unless is_allowed

    total = 0
    while (count = yield total).positive?
      total += count
      break if total >= least
    end
    total
  rescue EOFError
    total
  rescue SystemCallError => e
    -e.errno
  end

  # The block combines a byte with the mask's, which repeats.
  def self.masked(bytes, mask)
    raise IO::Buffer::MaskError, "Zero-length mask given!" if mask.empty?

    period = mask.bytesize
    bytes.bytesize.times { |index| bytes.setbyte(index, yield(bytes.getbyte(index), mask.getbyte(index % period))) }
    bytes
  end

  def self.hexdump(bytes, first, width)
    lines = 0.step(bytes.bytesize - 1, width).map do |start|
      row = bytes.byteslice(start, width)
      digits = row.bytes.map { format(" %02x", it) }.join
      "#{format("0x%08x", first + start)} #{digits.ljust(3 * width)} #{row.tr("^ -~", ".")}"
    end
    lines.join("\n").b
  end
end
