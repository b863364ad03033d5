# Opening, closing and configuring an IO.
class IO
  def self.new(*arguments, **options)
    Primitive.warn_here("#{self}::new() does not take block; use #{self}::open() instead") if block_given?
    super(*arguments, **options, &nil)
  end

  def self.for_fd(*arguments, **options)
    io = allocate
    IO.instance_method(:initialize).bind_call(io, *arguments, **options)
    io
  end

  def self.open(*arguments, **options, &block) = Primitive::IO.closing(new(*arguments, **options), &block)

  def self.sysopen(path, mode = nil, permissions = nil)
    Primitive::OS.open(path, Primitive::Mode.new(mode).flags || File::RDONLY, permissions || 0o666)
  end

  def self.try_convert(object) = Primitive.try_convert(object, IO, :to_io)

  def self.pipe(external = nil, internal = nil, **options)
    ends = Primitive::OS.pipe.zip([File::RDONLY, File::WRONLY]).map do |descriptor, flags|
      Primitive::OS.fcntl(descriptor, Primitive::OS::F_SETFL, File::NONBLOCK)
      allocate.tap { it.__send__(:initialize, descriptor, flags) }
    end
    reader, writer = ends
    writer.sync = true
    Primitive::Mode.plain.apply(writer)
    ends.each { it.binmode } if options[:binmode]
    reader.set_encoding(external, internal, **options) if external || !options.except(:binmode).empty?
    return ends unless block_given?

    begin
      yield ends
    ensure
      ends.each { it.close }
    end
  end

  def initialize(descriptor, mode = nil, **options)
    descriptor = Primitive.to_long(descriptor)
    mode = Primitive::Mode.new(mode, options)
    actual = Primitive::OS.fcntl(descriptor, Primitive::OS::F_GETFL, 0)
    mode.flags ||= actual
    raise Errno::EINVAL unless [File::RDWR, mode.flags & Primitive::OS::O_ACCMODE].include?(actual & Primitive::OS::O_ACCMODE)

    @path = options[:path] && Primitive.to_str(options[:path]).dup
    mode.attach(self, descriptor)
    self.autoclose = false if options[:autoclose] == false
    self.sync = true if descriptor == 2
  end

  def initialize_copy(original)
    return self if equal?(original)

    original = Primitive.convert(original, IO, :to_io)
    copy = Primitive::OS.fcntl(Primitive::IO.settle_stream(original), Primitive::OS::F_DUPFD_CLOEXEC, 3)
    Primitive::IO.adopt_stream(self, copy, original)
    @writer = @writer&.dup
    self
  end

  def reopen(target, mode = nil, **options)
    Primitive.check_frozen(self)
    original = IO.try_convert(target) if mode.nil? && options.empty?
    return Primitive::IO.reopen_path(self, Primitive::File.to_path(target), mode, options) unless original

    descriptor, source = Primitive::IO.settle_stream(self), Primitive::IO.settle_stream(original)
    Primitive::IO.check_standard_access(self, Primitive::IO.access_of(original))
    Primitive::IO.replace_descriptor(descriptor, source) unless descriptor == source
    Primitive::IO.adopt_stream(self, descriptor, original)
    Primitive::IO.change_stream_class(self, original)
    self
  end

  def close
    return if closed?

    begin
      @writer&.close
    ensure
      Primitive::IO.release_stream(self)
    end
    Primitive::Process.reap(@pid) if @pid
    nil
  rescue SystemCallError
    Primitive::Process.reap(@pid) if @pid
    raise
  end

  def close_read
    return if closed?

    if @writer
      writer, @writer = @writer, nil
      Primitive::IO.release_stream(self)
      writer.autoclose = false
      Primitive::IO.attach_stream(self, writer.fileno, File::WRONLY)
      self.sync = true
      @was_duplex = true
      writer.close
    elsif !Primitive::IO.stream_writes?(self)
      close
    elsif !@was_duplex
      raise IOError, "closing non-duplex IO for reading"
    end
  end

  def close_write
    return if closed?

    if @writer
      writer, @writer = @writer, nil
      @was_duplex = true
      writer.close
    elsif !Primitive::IO.stream_reads?(self)
      close
    elsif !@was_duplex
      raise IOError, "closing non-duplex IO for writing"
    end
  end

  def close_on_exec? = fcntl(Primitive::OS::F_GETFD).anybits?(Primitive::OS::FD_CLOEXEC)

  def close_on_exec=(closes)
    @writer&.close_on_exec = closes
    fcntl(Primitive::OS::F_SETFD, closes ? Primitive::OS::FD_CLOEXEC : 0)
    nil # rubocop:disable Lint/Void
  end

  def fcntl(command, argument = nil)
    raise NotImplementedError, "IO#fcntl doesn't take a String; File#flock locks files" if String === argument

    Primitive::OS.fcntl(fileno, command, argument == true ? 1 : argument || 0)
  end

  # Programs try one system's request after another, so one that we don't pass on fails as one that the device lacks.
  def ioctl(request, argument = nil)
    request = Primitive.to_long(request)
    descriptor = fileno
    raise Errno::ENOTTY, "Balas passes on only the ioctl requests that take a String" unless String === argument

    Primitive.check_frozen(argument)
    filled = Primitive::OS.ioctl(descriptor, request, argument)
    raise Errno::ENOTTY, "Balas doesn't pass on the ioctl request 0x#{request.to_s(16)}" unless filled

    encoding = argument.encoding
    argument.replace(filled << argument.b.byteslice(filled.bytesize..).to_s).force_encoding(encoding)
    0
  end

  def advise(advice, offset = 0, length = 0)
    raise TypeError, "wrong argument type #{advice.class} (expected Symbol)" unless Symbol === advice

    offset, length = [offset, length].map { Primitive.to_long(it.nil? ? 0 : it) }
    return if Primitive::OS.advise((@writer || self).fileno, advice, offset, length)

    raise NotImplementedError, "Unsupported advice: #{advice.inspect}"
  rescue SystemCallError => e
    raise e.class, "#{@path} (#{offset}, #{length}, #{advice})", cause: nil
  end

  def timeout = @timeout

  def timeout=(timeout)
    Primitive::IO.set_stream_timeout(self, timeout)
    @writer&.timeout = timeout
    @timeout = timeout
  end

  def fsync = Primitive::OS.fsync(Primitive::IO.settle_stream(self))
  alias fdatasync fsync

  def tty?
    Primitive::OS.isatty(fileno) == 1
  rescue SystemCallError
    false
  end
  alias isatty tty?

  def to_io = self
  def pid = fileno && @pid
  def path = @path&.dup
  alias to_path path

  def inspect
    case Primitive::IO.stream_state(self)
    when :uninitialized then Kernel.instance_method(:to_s).bind_call(self)
    when :open then "#<#{self.class}:#{@path || "fd #{fileno}"}>"
    else "#<#{self.class}:#{"#{@path} " if @path}(closed)>"
    end
  end

  def binmode
    fileno
    @writer&.binmode
    mode = Primitive::Mode.of(self)
    mode.raw? ? self : mode.with_binary.apply(self)
  end

  def binmode? = fileno && Primitive::Mode.of(self).binary?

  def external_encoding
    mode = Primitive::Mode.of(self)
    mode.external || (Encoding.default_external unless Primitive::IO.stream_writes?(self) || (closed? && mode.writes?))
  end

  def internal_encoding = Primitive::Mode.of(self).internal

  def set_encoding(external, internal = nil, **options)
    Primitive::Mode.of(self).with_encodings(self, external, internal, options).apply(self)
  end

  def set_encoding_by_bom
    Primitive.check_frozen(self)
    raise ArgumentError, "ASCII incompatible encoding needs binmode" unless binmode?
    raise ArgumentError, "encoding conversion is set" if internal_encoding
    raise ArgumentError, "encoding is set to #{external_encoding} already" if external_encoding != Encoding::BINARY

    Primitive::Mode.of(self).skip_byte_order_mark(self)&.tap { set_encoding(it) }
  end

  def seek(offset, whence = IO::SEEK_SET)
    Primitive::IO.seek_stream(self, offset, Primitive::IO.to_whence(whence))
    0
  end

  def sysseek(offset, whence = IO::SEEK_SET)
    Primitive::IO.seek_stream(self, offset, Primitive::IO.to_whence(whence))
  end

  def pos=(offset)
    Primitive::IO.seek_stream(self, offset, IO::SEEK_SET)
  end

  def rewind
    Primitive::IO.seek_stream(self, 0, IO::SEEK_SET)
    self.lineno = 0 if Primitive::IO.stream_reads?(self)
    0
  end
end

module Primitive::IO
  # What `IO.open` does with a block.
  def self.closing(io)
    return io unless block_given?

    begin
      yield io
    ensure
      close_quietly(io)
    end
  end

  def self.close_quietly(io)
    protocol(io).close if io.respond_to?(:close) && !(io.respond_to?(:closed?) && protocol(io).closed?)
  rescue IOError => e
    raise unless e.message == "closed stream"
  end

  def self.to_whence(whence)
    return whence if Integer === whence

    { SET: IO::SEEK_SET, CUR: IO::SEEK_CUR, END: IO::SEEK_END, DATA: IO::SEEK_DATA, HOLE: IO::SEEK_HOLE }[whence] || whence
  end

  def self.access_of(io)
    return File::RDONLY unless stream_writes?(io)

    stream_reads?(io) ? File::RDWR : File::WRONLY
  end

  # Makes `io` a stream on `descriptor` that behaves as `original` does.
  def self.adopt_stream(io, descriptor, original)
    attach_stream(io, descriptor, access_of(original))
    Primitive::Mode.of(original).apply(io)
    Primitive.set_hidden(io, :pid, Primitive.hidden(original, :pid))
    Primitive.set_hidden(io, :path, Primitive.hidden(original, :path)) if Primitive.hidden(original, :path) || descriptor > 2
    io.sync = original.sync || descriptor == 2
    io.timeout = original.timeout
    io.lineno = original.lineno if stream_reads?(io)
  end

  def self.replace_descriptor(descriptor, source)
    Primitive::OS.dup2(source, descriptor)
    Primitive::OS.fcntl(descriptor, Primitive::OS::F_SETFD, Primitive::OS::FD_CLOEXEC) if descriptor > 2
  end

  def self.check_standard_access(io, flags)
    old, new = access_of(io), flags & Primitive::OS::O_ACCMODE
    return if io.fileno > 2 || new != (io.fileno.zero? ? File::WRONLY : File::RDONLY)

    letters = { File::RDONLY => "r", File::WRONLY => "w", File::RDWR => "r+" }
    raise ArgumentError, "#{io.path} can't change access mode from \"#{letters[old]}\" to \"#{letters[new]}\""
  end

  def self.reopen_path(io, path, mode, options)
    was_open = stream_state(io) == :open
    mode = mode || !options.empty? ? Primitive::Mode.new(mode, options) : Primitive::Mode.of(io).dup
    mode.flags ||= stream_writes?(io) ? access_of(io) | File::CREAT | File::TRUNC : File::RDONLY
    mode.flags |= File::CREAT if mode.writes? && options.empty?
    check_standard_access(io, mode.flags) if was_open
    descriptor = settle_stream(io) if was_open
    opened = Primitive::OS.open(path, mode.flags, 0o666)
    if was_open
      replace_descriptor(descriptor, opened)
      Primitive::OS.close(opened)
    end
    Primitive.set_hidden(io, :path, path)
    mode.attach(io, descriptor || opened)
  end

  def self.decode(io, text) = Primitive::Mode.of(io).decode(text)

  def self.encode(io, text)
    encoded = Primitive::Mode.of(io).encode(text, Primitive.hidden(io, :has_encoded))
    Primitive.set_hidden(io, :has_encoded, true)
    encoded
  end

  def self.encode_separator(io, separator, encoding)
    return separator.encode(encoding) if separator.ascii_only? || separator.encoding == io.internal_encoding

    raise ArgumentError, "encoding mismatch: #{io.internal_encoding || encoding} IO with #{separator.encoding} RS"
  end

  def self.writes_several?(output)
    output.method(:write).arity != 1
  rescue NameError
    false
  end
end
