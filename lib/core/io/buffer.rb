# autoload: true
# A window of `@size` bytes from `@start` in `@memory` (see buffer/memory.rb). A null buffer has no memory.
# `@source` is what the memory belongs to, if not to this buffer: a String, or the buffer that this is a slice of.
class IO::Buffer
  include Comparable

  class LockedError < RuntimeError; end
  class AllocationError < RuntimeError; end
  class AccessError < RuntimeError; end
  class InvalidatedError < RuntimeError; end
  class MaskError < ArgumentError; end

  PAGE_SIZE = Primitive::OS.sysconf(Primitive::OS.configuration_names.assoc("SC_PAGESIZE").last)
  DEFAULT_SIZE = 16 * PAGE_SIZE

  EXTERNAL = 1
  INTERNAL = 2
  MAPPED = 4
  SHARED = 8
  FILE = 16
  LOCKED = 32
  PRIVATE = 64
  READONLY = 128
  FLAG_NAMES = { EXTERNAL:, INTERNAL:, MAPPED:, FILE:, SHARED:, LOCKED:, PRIVATE:, READONLY: }.freeze
  private_constant :FILE, :FLAG_NAMES

  LITTLE_ENDIAN = 4
  BIG_ENDIAN = 8
  HOST_ENDIAN = [1].pack("S") == [1].pack("S<") ? LITTLE_ENDIAN : BIG_ENDIAN
  NETWORK_ENDIAN = BIG_ENDIAN

  def self.for(string)
    string = Primitive.to_str(string)
    return allocate.borrow(string.b.freeze) unless block_given?

    begin
      yield buffer = allocate.borrow(string)
    ensure
      buffer&.nullify
    end
  end

  def self.string(length)
    length = Primitive.to_long(length)
    raise ArgumentError, "negative string size (or size too big)" if length.negative?
    raise LocalJumpError, "no block given" unless block_given?

    string = "\0".b * length
    self.for(string) { yield it }
    string
  end

  def self.map(file, size = nil, offset = 0, flags = 0)
    Primitive::Buffer.warn_once
    offset = Primitive.to_long(offset)
    size = Primitive::Buffer.mapped_size(file, size, offset)
    flags = Primitive::Buffer.amount(flags, "Flags") & (PRIVATE | READONLY)
    file = Primitive.convert(file, IO, :to_io)
    Primitive::Buffer.check_mappable(file, flags.zero?)
    memory = Primitive::FileMemory.new(file, offset, size)
    return allocate.point_at(memory, 0, size, flags | MAPPED | FILE | EXTERNAL | SHARED) if flags.nobits?(PRIVATE)

    begin
      allocate.point_at(Primitive::StringMemory.new(memory.read(0, size)), 0, size, flags | MAPPED | FILE)
    ensure
      memory.release
    end
  end

  def self.size_of(types) = (Array === types ? types : [types]).sum { Primitive::BufferType.named(it).size }

  def initialize(size = DEFAULT_SIZE, flags = Primitive::ABSENT)
    Primitive::Buffer.warn_once
    size = Primitive::Buffer.amount(size, "Size")
    Primitive::ABSENT.equal?(flags) ? reserve(size) : reserve(size, Primitive::Buffer.amount(flags, "Flags"))
  end

  def initialize_copy(original)
    bytes = Primitive::Buffer.checked(original).contents
    reserve(bytes.bytesize).store(0, bytes)
    self
  end

  def size = @size || 0
  def empty? = size.zero?
  def null? = @memory.nil?
  def external? = flag?(EXTERNAL)
  def internal? = flag?(INTERNAL)
  def mapped? = flag?(MAPPED)
  def shared? = flag?(SHARED)
  def locked? = flag?(LOCKED)
  def private? = flag?(PRIVATE)
  def readonly? = flag?(READONLY)

  def valid?
    return true unless @source
    return false if null? || @start + @size > @memory.size

    String === @source || @source.memory.equal?(@memory)
  end

  def locked
    raise LockedError, "Buffer already locked!" if locked?
    raise LocalJumpError, "no block given" unless block_given?

    begin
      @flags = flags | LOCKED
      yield self
    ensure
      @flags &= ~LOCKED
    end
  end

  def slice(offset = nil, length = nil)
    offset, length = span(offset, length)
    Primitive.class_of(self).allocate.point_at(@memory, start + offset, length, flags & READONLY, @source || self)
  end

  def resize(new_size)
    new_size = Primitive::Buffer.amount(new_size, "Size")
    raise LockedError, "Cannot resize locked buffer!" if locked?
    return reserve(new_size) if null?
    raise AccessError, "Cannot resize external buffer!" if external?
    return free if new_size.zero?

    if @source
      kept = fetch(0, [size, new_size].min)
      reserve(new_size).store(0, kept)
    else
      allocating(flags) { @memory.resize(new_size) }
      @size = new_size
    end
    self
  end

  def transfer
    raise LockedError, "Cannot transfer ownership of locked buffer!" if locked?

    heir = Primitive.class_of(self).allocate.point_at(@memory, start, size, flags, @source)
    nullify
    heir
  end

  def free
    raise LockedError, "Buffer is locked!" if locked?

    owned = @memory unless @source
    nullify
    owned&.release
    self
  end

  def <=>(other)
    ours = contents
    theirs = Primitive::Buffer.checked(other).contents
    ours.bytesize == theirs.bytesize ? ours <=> theirs : ours.bytesize <=> theirs.bytesize
  end

  # Strings

  def get_string(offset = nil, length = nil, encoding = Encoding::BINARY) = fetch(*span(offset, length)).force_encoding(encoding)

  def set_string(string, offset = 0, length = nil, source_offset = 0)
    string = Primitive.to_str(string)
    fill_from(Primitive::StringMemory.new(string), 0, string.bytesize, offset, length, source_offset)
  end

  def copy(source, offset = 0, length = nil, source_offset = 0)
    Primitive::Buffer.checked(source).check_valid
    fill_from(source.memory, source.start, source.size, offset, length, source_offset)
  end

  def clear(value = 0, offset = nil, length = nil)
    byte = Primitive::BufferType.named(:U8).encode(value)
    offset, length = span(offset, length)
    store(offset, byte * length)
    self
  end

  # Numbers

  def get_value(type, offset) = number_at(Primitive::BufferType.named(type), Primitive::Buffer.amount(offset, "Offset"))

  def set_value(type, offset, value)
    type = Primitive::BufferType.named(type)
    check_fits(type, Primitive::Buffer.amount(offset, "Offset"))
    offset + store(offset, type.encode(value))
  end

  def get_values(types, offset)
    offset = Primitive::Buffer.amount(offset, "Offset")
    Primitive::Buffer.list(types, "buffer_types").map do |name|
      type = Primitive::BufferType.named(name)
      number_at(type, offset).tap { offset += type.size }
    end
  end

  def set_values(types, offset, values)
    unless Primitive::Buffer.list(types, "buffer_types").size == Primitive::Buffer.list(values, "values").size
      raise ArgumentError, "Argument buffer_types and values should have the same length!"
    end

    offset = Primitive::Buffer.amount(offset, "Offset")
    types.zip(values) { |type, value| offset = set_value(type, offset, value) }
    offset
  end

  def each(*arguments)
    return to_enum(:each, *arguments) unless block_given?

    each_number(*arguments) { |offset, value| yield offset, value }
  end

  def each_byte(*arguments)
    return to_enum(:each_byte, *arguments) unless block_given?

    each_number(:U8, *arguments) { |_, value| yield value }
  end

  def values(type = :U8, offset = nil, count = nil)
    found = []
    each_number(type, offset, count) { |_, value| found << value }
    found
  end

  # Bits

  def &(other) = new_masked(other) { |byte, mask| byte & mask }
  def |(other) = new_masked(other) { |byte, mask| byte | mask }
  def ^(other) = new_masked(other) { |byte, mask| byte ^ mask }
  def ~ = IO::Buffer.allocate.reserve(size).overwrite(inverted)
  def and!(other) = apply_mask(other) { |byte, mask| byte & mask }
  def or!(other) = apply_mask(other) { |byte, mask| byte | mask }
  def xor!(other) = apply_mask(other) { |byte, mask| byte ^ mask }
  def not! = overwrite(inverted)

  # Input and output. Each moves at least `length` bytes, and at most as many as follow `offset`.

  def read(io, length = nil, offset = nil) = read_with(io, length, offset) { |stream, most| stream.readpartial(most) }
  def write(io, length = nil, offset = nil) = write_with(io, length, offset) { |stream, bytes| stream.syswrite(bytes) }

  def pread(io, from, length = nil, offset = nil)
    from = Primitive.to_long(from)
    read_with(io, length, offset) { |stream, most, done| stream.pread(most, from + done) }
  end

  def pwrite(io, from, length = nil, offset = nil)
    from = Primitive.to_long(from)
    write_with(io, length, offset) { |stream, bytes, done| stream.pwrite(bytes, from + done) }
  end

  # Descriptions

  # Memory may move, so a number that identifies it stands for its address.
  def to_s
    address = null? ? 0 : (@memory.__id__ << 20) + @start
    names = FLAG_NAMES.filter_map { |name, flag| name if flag?(flag) }
    words = [("NULL" if null?), *names, ("SLICE" if @source), ("INVALID" unless valid?)].compact
    "#<#{Primitive.class_of(self)} #{format("0x%016x", address)}+#{size} #{words.join(" ")}>"
  end

  def inspect
    return to_s if empty? || !valid?
    return "#{self}\n#{hexdump}" if size <= 512

    "#{self}\n#{hexdump(0, 256)}\n(and #{size - 256} more bytes not printed)"
  end

  def hexdump(offset = nil, length = nil, width = 16)
    offset, length = span(offset, length)
    raise ArgumentError, "Width must be at least 1!" if Primitive::Buffer.amount(width, "Width").zero?

    bytes = fetch(offset, length)
    Primitive::Buffer.hexdump(bytes, offset, width) unless null?
  end

  helper def memory = @memory
  helper def start = @start || 0
  helper def flags = @flags || 0
  helper def flag?(flag) = flags.anybits?(flag)
  helper def contents = fetch(0, size)
  helper def inverted = Primitive::Buffer.masked(contents, "\xFF") { |byte, mask| byte ^ mask }
  helper def nullify = point_at(nil, 0, 0, 0)

  helper def point_at(memory, start, size, flags, source = nil)
    @memory = memory
    @start = start
    @size = size
    @flags = flags
    @source = source
    self
  end

  helper def borrow(string)
    point_at(Primitive::StringMemory.new(string), 0, string.bytesize, string.frozen? ? EXTERNAL | READONLY : EXTERNAL, string)
  end

  helper def reserve(size, flags = size < PAGE_SIZE ? INTERNAL : MAPPED)
    return nullify if size.zero?
    raise AllocationError, "Could not allocate buffer!" if flags.nobits?(INTERNAL | MAPPED)
    if flags & (INTERNAL | SHARED) == SHARED
      raise NotImplementedError, "IO::Buffer shares memory between processes only through a file; use IO::Buffer.map"
    end

    point_at(allocating(flags) { Primitive::StringMemory.zeroed(size) }, 0, size, flags)
  end

  helper def allocating(flags)
    yield
  rescue NoMemoryError, ArgumentError, RangeError
    raise AllocationError, "Could not allocate buffer!", cause: nil if flags.anybits?(INTERNAL)

    raise Errno::ENOMEM, "io_buffer_map_memory:mmap", cause: nil
  end

  helper def check_valid
    raise InvalidatedError, "Buffer has been invalidated!" unless valid?
  end

  helper def check_writable
    raise AccessError, "Buffer is not writable!" if readonly?
    raise InvalidatedError, "Buffer is invalid!" unless valid?
  end

  helper def check_range(offset, length)
    raise ArgumentError, "Specified offset+length is bigger than the buffer size!" if offset + length > size
  end

  helper def check_fits(type, offset)
    raise ArgumentError, "Type extends beyond end of buffer! (offset=#{offset} > size=#{size})" if offset + type.size > size
  end

  # The offset and the length that a program's arguments mean.
  helper def span(offset, length)
    offset = nil.equal?(offset) ? 0 : Primitive::Buffer.amount(offset, "Offset")
    if nil.equal?(length)
      raise ArgumentError, "The given offset is bigger than the buffer size!" if offset > size

      return [offset, size - offset]
    end
    check_range(offset, Primitive::Buffer.amount(length, "Length"))
    [offset, length]
  end

  # Every read comes here, and gets a new binary String.
  helper def fetch(offset, length)
    check_valid
    check_range(offset, length)
    length.zero? ? "".b : @memory.read(@start + offset, length)
  end

  # Every write comes here, with a binary String.
  helper def store(offset, bytes)
    check_writable
    check_range(offset, bytes.bytesize)
    @memory.write(@start + offset, bytes) unless bytes.empty?
    bytes.bytesize
  end

  helper def overwrite(bytes)
    store(0, bytes)
    self
  end

  helper def fill_from(memory, start, available, offset, length, source_offset)
    offset = Primitive::Buffer.amount(offset, "Offset")
    available -= Primitive::Buffer.amount(source_offset, "Offset")
    raise ArgumentError, "The given source offset is bigger than the source itself!" if available.negative?

    length = nil.equal?(length) ? available : Primitive::Buffer.amount(length, "Length")
    check_writable
    check_range(offset, length)
    raise ArgumentError, "The computed source range exceeds the size of the source buffer!" if length > available

    length.zero? ? 0 : store(offset, memory.read(start + source_offset, length))
  end

  helper def number_at(type, offset)
    check_fits(type, offset)
    type.decode(fetch(offset, type.size))
  end

  helper def each_number(name = :U8, offset = nil, count = nil)
    check_valid
    type = Primitive::BufferType.named(name)
    offset = nil.equal?(offset) ? 0 : Primitive::Buffer.amount(offset, "Offset")
    count = nil.equal?(count) ? span(offset, nil).last / type.size : Primitive::Buffer.amount(count, "Count")
    count.times do
      yield offset, number_at(type, offset)
      offset += type.size
    end
    self
  end

  helper def new_masked(mask, &operation)
    bytes = Primitive::Buffer.masked(contents, Primitive::Buffer.checked(mask).contents, &operation)
    IO::Buffer.allocate.reserve(size).overwrite(bytes)
  end

  helper def apply_mask(mask, &operation)
    pattern = Primitive::Buffer.checked(mask).contents
    if mask.memory.equal?(@memory) && [start, mask.start].max < [start + size, mask.start + mask.size].min
      raise MaskError, "Mask overlaps source buffer!"
    end

    overwrite(Primitive::Buffer.masked(contents, pattern, &operation))
  end

  helper def read_with(io, length, offset)
    io = Primitive.convert(io, IO, :to_io)
    offset, length = span(offset, length)
    check_writable
    Primitive::Buffer.move(io, Primitive::IO.stream_reads?(io), length) do |done|
      store(offset + done, yield(io, size - offset - done, done))
    end
  end

  helper def write_with(io, length, offset)
    io = Primitive.convert(io, IO, :to_io)
    io = Primitive.hidden(io, :writer) || io
    offset, length = span(offset, length)
    Primitive::Buffer.move(io, Primitive::IO.stream_writes?(io), length) do |done|
      yield io, fetch(offset + done, size - offset - done), done
    end
  end
end
