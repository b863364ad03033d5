# The ways of reading and writing that are built on the native ones.
class IO
  def self.read(path, length = nil, offset = nil, **options)
    offset &&= Primitive.to_long(offset)
    raise ArgumentError, "negative offset #{offset} given" if offset&.negative?

    Primitive::IO.with_file(path, nil, options) do |file|
      file.seek(offset) if offset
      file.read(length)
    end
  end

  def self.binread(path, length = nil, offset = nil)
    Primitive::IO.with_file(path, "rb", {}) do |file|
      file.seek(offset) if offset
      file.read(length)
    end
  end

  def self.readlines(path, *format, chomp: false, **options)
    Primitive::IO.with_file(path, nil, options) { it.readlines(*format, chomp:) }
  end

  def self.foreach(path, *format, chomp: false, **options, &block)
    return enum_for(:foreach, path, *format, chomp:, **options) unless block

    Primitive::IO.with_file(path, nil, options) { it.each_line(*format, chomp:, &block) }
    Primitive::IO.set_last_line(nil)
  end

  def self.write(path, text, offset = nil, **options) = Primitive::IO.write_file(path, text, offset, options, false)
  def self.binwrite(path, text, offset = nil, **options) = Primitive::IO.write_file(path, text, offset, options, true)

  def self.copy_stream(source, destination, length = nil, offset = nil)
    length &&= Primitive.to_long(length)
    offset &&= Primitive.to_long(offset)
    Primitive::IO.with_stream(source, "rb", :readpartial, :read) do |input|
      raise ArgumentError, "cannot specify src_offset for non-IO" if offset && !(IO === input)

      Primitive::IO.check_readable(input) if IO === input
      Primitive::IO.with_stream(destination, "wb", :write) { Primitive::IO.copy_stream(input, it, length, offset) }
    end
  end

  # Takes a mask of events and a timeout, or in any order a timeout and the names of modes.
  def wait(*arguments)
    modes, timeouts = arguments.partition { Symbol === it }
    is_mask = modes.empty? && timeouts.size == 2
    events = is_mask ? Primitive.to_long(timeouts.shift) : Primitive::IO.events_named(modes)
    raise ArgumentError, "timeout given more than once" if timeouts.size > 1
    raise ArgumentError, "Events must be positive integer!" if events <= 0

    ready = Primitive::IO.wait_for_events(self, events, timeouts.first)
    (is_mask ? ready : self) if ready != 0
  end

  def readchar = getc || raise(EOFError, "end of file reached")
  def readbyte = getbyte || raise(EOFError, "end of file reached")

  def each_byte
    return enum_for(:each_byte) unless block_given?

    while (byte = getbyte)
      yield byte
    end
    self
  end

  def each_char
    return enum_for(:each_char) unless block_given?

    while (character = getc)
      yield character
    end
    self
  end

  def each_codepoint
    return enum_for(:each_codepoint) unless block_given?

    each_char { yield it.ord }
  end

  def ungetbyte(byte)
    Primitive::IO.check_readable(self)
    Primitive::IO.push_back(self, Integer === byte ? (byte & 0xFF).chr : byte) unless byte.nil?
  end

  def ungetc(character)
    Primitive::IO.check_readable(self)
    text = Integer === character ? character.chr(internal_encoding || external_encoding || Encoding.default_external) : Primitive.to_str(character)
    Primitive::IO.push_back(self, internal_encoding ? text.encode(Primitive::IO.byte_order(self) || external_encoding) : text)
  end

  def readpartial(length, buffer = nil)
    Primitive::IO.read_into(buffer) { Primitive::IO.read_some(self, length) }
  end

  def sysread(length, buffer = nil)
    length = Primitive.to_long(length)
    raise ArgumentError, "negative length" if length.negative?
    return buffer ? Primitive.to_str(buffer) : "".b if length.zero?

    Primitive::IO.read_into(buffer) { Primitive::IO.read_some(self, length) }
  end

  def read_nonblock(length, buffer = nil, exception: true)
    Primitive::IO.check_boolean(:exception, exception)
    length = Primitive.to_long(length)
    Primitive::IO.make_nonblocking(self)
    Primitive::IO.read_into(buffer, exception) do
      bytes = Primitive::IO.read_at_once(self, length)
      return exception ? raise(IO::EAGAINWaitReadable, "read would block") : :wait_readable if bytes == false

      bytes
    end
  end

  def pread(length, offset, buffer = nil)
    length, offset = Primitive.to_long(length), Primitive.to_long(offset)
    raise ArgumentError, "negative string size (or size too big)" if length.negative?
    return buffer ? Primitive.to_str(buffer) : "".b if length.zero?

    Primitive::IO.read_into(buffer) { Primitive::IO.read_at(self, length, offset) }
  end

  def putc(character)
    protocol(self).write(Primitive::IO.first_character(character))
    character
  end

  def syswrite(text) = Primitive::IO.write_some(self, Primitive.to_s_of(text), true)
  def pwrite(text, offset) = Primitive::IO.write_some(self, String === text ? text : text.to_s, true, Primitive.to_long(offset))

  def write_nonblock(text, exception: true)
    Primitive::IO.check_boolean(:exception, exception)
    Primitive::IO.make_nonblocking(@writer || self)
    Primitive::IO.write_some(self, Primitive.to_s_of(text), false) ||
      (exception ? raise(IO::EAGAINWaitWritable, "write would block") : :wait_writable)
  end
end

module Kernel
  module_function def open(path, *arguments, **options, &block)
    return Primitive::IO.closing(path.to_open(*arguments, **options), &block) if path.respond_to?(:to_open)

    File.open(Primitive::File.to_path(path), *arguments, **options, &block)
  end

  module_function def putc(character)
    return protocol($stdout).putc(character) if !equal?($stdout) && $stdout.respond_to?(:putc)

    protocol($stdout).write(Primitive::IO.first_character(character))
    character
  end

  module_function def readline(...) = ARGF.readline(...)
  module_function def readlines(...) = ARGF.readlines(...)
  module_function def select(readers, writers = nil, errors = nil, timeout = nil) = IO.select(readers, writers, errors, timeout)

  def display(output = $stdout)
    protocol(output).write(self)
    nil
  end
end

module Primitive::IO
  def self.first_character(value) = String === value ? value[0] : (Primitive.to_long(value) & 0xFF).chr

  def self.with_file(path, default_mode, options)
    path = Primitive::File.to_path(path)
    file = if (arguments = options[:open_args])
      *arguments, keywords = Hash === arguments.last ? arguments : [*arguments, {}]
      File.new(path, *arguments, **keywords)
    else
      Primitive::File.open_file(File.allocate, path, options[:mode] ? nil : default_mode, nil, options)
    end
    yield file
  ensure
    file&.close
  end

  def self.write_file(path, text, offset, options, binary)
    with_file(path, File::WRONLY | File::CREAT | (offset ? 0 : File::TRUNC), options) do |file|
      file.binmode if binary
      file.seek(offset) if offset
      file.write(text)
    end
  end

  # Yields an end of a copy: an IO, an object with one of `methods`, or the file that a path names.
  def self.with_stream(target, mode, *methods, &)
    return yield target if IO === target
    return yield Primitive.convert(target, IO, :to_io) if target.respond_to?(:to_io)
    return yield target if !target.respond_to?(:to_path) && methods.any? { target.respond_to?(it) }

    with_file(target, mode, {}, &)
  end

  def self.copy_stream(input, output, length, offset)
    raise IOError, "not opened for writing" if IO === output && output.fileno && !stream_writes?(Primitive.hidden(output, :writer) || output)

    copied = IO === input && IO === output ? copy_directly(input, output, length, offset) : 0
    buffer = "".b
    while copied != length && (chunk = next_chunk(input, [length && length - copied, 65_536].compact.min, offset && offset + copied, buffer))
      IO === output ? write_bytes(output, chunk) : protocol(output).write(chunk)
      copied += chunk.bytesize
    end
    copied
  end

  def self.next_chunk(input, length, offset, buffer)
    return offset ? read_at(input, length, offset) : read_some(input, length) if IO === input

    buffer if input.respond_to?(:readpartial) ? protocol(input).readpartial(length, buffer) : protocol(input).read(length, buffer)
  rescue EOFError
    nil
  end

  # Puts what the block read into `buffer`, which keeps its encoding.
  def self.read_into(buffer, raises_at_end = true)
    Primitive.check_frozen(buffer = Primitive.to_str(buffer)) unless buffer.nil?
    bytes = yield
    buffer&.replace((bytes || +"").force_encoding(buffer.encoding))
    raise EOFError, "end of file reached" if bytes.nil? && raises_at_end

    bytes && (buffer || bytes)
  end

  def self.check_boolean(name, value)
    true.equal?(value) || false.equal?(value) ? value : raise(ArgumentError, "expected true or false as #{name}: #{value.inspect}")
  end

  def self.make_nonblocking(io)
    flags = Primitive::OS.fcntl(io.fileno, Primitive::OS::F_GETFL, 0)
    Primitive::OS.fcntl(io.fileno, Primitive::OS::F_SETFL, flags | File::NONBLOCK) if flags & File::NONBLOCK == 0
  end

  def self.to_timeout(timeout)
    return if timeout.nil?
    raise TypeError, "can't convert #{timeout.class} into time interval" unless Numeric === timeout
    raise RangeError, "NaN out of Time range" if timeout.to_f.nan?
    raise ArgumentError, "time interval must not be negative" if timeout.negative?

    timeout.to_f
  end

  def self.events_named(modes)
    events = modes.map do |mode|
      case mode
      when :r, :read, :readable then IO::READABLE
      when :w, :write, :writable then IO::WRITABLE
      when :rw, :read_write, :readable_writable then IO::READABLE | IO::WRITABLE
      else raise ArgumentError, "unsupported mode: #{mode}"
      end
    end
    events.reduce(:|) || IO::READABLE
  end

  def self.to_io(object) = Primitive.convert(object, IO, :to_io)
end
