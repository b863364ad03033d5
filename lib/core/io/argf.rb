# ARGF reads the files that its `argv` names, one after another, or standard input if there are none.
# `@state` is `:standard_input`, `:reading`, or `:between` files.
class Primitive::Argf
  include Enumerable

  def initialize(*argv)
    @argv = argv
  end

  def argv = @argv
  def to_s = "ARGF"
  alias inspect to_s

  def file
    advance
    @file
  end

  def filename
    advance
    @filename
  end
  alias path filename

  def to_io = file.to_io
  def closed? = file.closed?
  def pos = stream("to tell").pos
  alias tell pos

  def fileno = stream.fileno
  alias to_i fileno

  def eof? = (advance ? @file : raise(IOError, "closed stream")).eof?
  alias eof eof?

  def seek(*arguments) = stream("to seek").seek(*arguments)

  def pos=(position)
    stream("to set position").pos = position
  end

  def rewind
    self.lineno -= stream("to rewind").lineno
    @file.rewind
  end

  def skip
    finish_file if @state == :reading
    self
  end

  def close
    advance
    finish_file
    self.lineno = 0 if @argv.empty?
    self
  end

  def binmode
    @binary = true
    @file.binmode if @file && !@file.closed?
    self
  end

  def binmode? = @binary || false
  def external_encoding = @encodings&.first || Encoding.default_external
  def internal_encoding = @encodings ? @encodings.last : Encoding.default_internal

  def set_encoding(...)
    stream("to set encoding").set_encoding(...)
    @encodings = [@file.external_encoding, @file.internal_encoding]
    self
  end

  def readline(...) = gets(...) || raise(EOFError, "end of file reached")
  def readchar = getc || raise(EOFError, "end of file reached")
  def readbyte = getbyte || raise(EOFError, "end of file reached")
  def getc = first_from_files(&:getc)
  def getbyte = first_from_files(&:getbyte)

  def readlines(...) = each_line(...).to_a
  alias to_a readlines

  def each_line(*format, **options)
    return enum_for(:each_line, *format, **options) unless block_given?

    while (line = next_line(*format, **options))
      yield line
    end
    self
  end
  alias each each_line

  def each_byte(&block) = block ? each_of(:getbyte, &block) : enum_for(:each_byte)
  def each_char(&block) = block ? each_of(:getc, &block) : enum_for(:each_char)
  def each_codepoint = block_given? ? each_of(:getc) { yield it.ord } : enum_for(:each_codepoint)

  def read(length = nil, buffer = nil)
    length &&= Primitive.to_long(length)
    result = buffer && Primitive.to_str(buffer).clear
    while advance
      text = @file.read(length)
      result = result ? result << text : text if text
      length -= text.bytesize if length && text
      break if length&.zero? || !(text && length || finish_file)
    end
    result
  end

  def readpartial(length, buffer = nil) = read_once(buffer, true) { it.readpartial(length, buffer) }

  def read_nonblock(length, buffer = nil, exception: true)
    read_once(buffer, Primitive::IO.check_boolean(:exception, exception)) { it.read_nonblock(length, buffer, exception:) }
  end

  def inplace_mode = @suffix

  def inplace_mode=(suffix)
    @suffix = suffix ? Primitive::File.to_path(suffix).dup.freeze : nil
  end

  def to_write_io = @edit&.output || raise(IOError, "not opened for writing")
  def write(...) = to_write_io.write(...)
  def print(...) = to_write_io.print(...)
  def puts(...) = to_write_io.puts(...)
  def putc(...) = to_write_io.putc(...)
  def printf(...) = to_write_io.printf(...)
  def <<(value) = to_write_io << value && self

  # Makes `@file` the file to read, and answers whether there is one.
  helper def advance
    return true if @state == :reading

    @argv ||= []
    if @argv.empty?
      return false if @state == :between

      @state, @file, @filename = :standard_input, $stdin, "-"
    else
      @state = :between
      open_file(Primitive::File.to_path(@argv.shift))
      @state = :reading
    end
    true
  end

  helper def open_file(path)
    @file = path == "-" ? $stdin : File.new(path)
    @filename = path
    @file.binmode if @binary
    @file.set_encoding(*@encodings) if @encodings
    @edit = Primitive::InPlaceEdit.new(@file, @suffix) if @suffix && path != "-"
  end

  # Answers whether there may be other files.
  helper def finish_file
    read_lines_from(nil)
    return false if @state == :standard_input

    @state = :between
    @file.close unless @file.equal?($stdin)
    edit, @edit = @edit, nil
    edit&.finish
    true
  end

  helper def stream(purpose = nil) = advance ? @file : raise(ArgumentError, ["no stream", *purpose].join(" "))

  helper def first_from_files
    while advance
      found = yield @file
      return found if found || !finish_file
    end
  end

  helper def each_of(reader)
    while (item = first_from_files(&reader))
      yield item
    end
    self
  end

  # What the native `gets` falls back on.
  helper def line_from_next_file(is_exhausted, format, options)
    return if is_exhausted && !finish_file

    first_from_files do |file|
      next file.gets(*format, **options) unless IO === file

      read_lines_from(file, (@argv if @state == :standard_input))
      Primitive::IO.read_line(file, *format, **options)
    end
  end

  helper def read_once(buffer, raises_at_end)
    Primitive.to_str(buffer).clear if buffer
    text = begin
      yield @file if advance
    rescue EOFError
      nil
    end
    return text if text
    return buffer || +"" if @state != :between && finish_file && !@argv.empty?

    raise EOFError, "end of file reached" if raises_at_end
  end
end
