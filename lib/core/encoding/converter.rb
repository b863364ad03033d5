# autoload: true
class Encoding::ConverterNotFoundError < EncodingError; end

class Encoding::UndefinedConversionError < EncodingError
  attr_reader :source_encoding, :destination_encoding, :error_char

  def source_encoding_name = @source_encoding&.name
  def destination_encoding_name = @destination_encoding&.name
end

class Encoding::InvalidByteSequenceError < EncodingError
  attr_reader :source_encoding, :destination_encoding, :error_bytes, :readagain_bytes

  def source_encoding_name = @source_encoding&.name
  def destination_encoding_name = @destination_encoding&.name
  def incomplete_input? = @incomplete
end

# Converts text that may arrive in pieces. Each piece is unwrapped from its byte-order mark or escape sequences,
# converted to `@middle` by `Primitive::Encoding.transcode`, decorated, and wrapped for the destination in `@output`.
class Encoding::Converter
  INVALID_MASK = 0xf
  INVALID_REPLACE = 0x2
  UNDEF_MASK = 0xf0
  UNDEF_REPLACE = 0x20
  UNDEF_HEX_CHARREF = 0x30
  UNIVERSAL_NEWLINE_DECORATOR = 0x100
  CRLF_NEWLINE_DECORATOR = 0x1000
  CR_NEWLINE_DECORATOR = 0x2000
  LF_NEWLINE_DECORATOR = 0x4000
  XML_TEXT_DECORATOR = 0x8000
  XML_ATTR_CONTENT_DECORATOR = 0x1_0000
  PARTIAL_INPUT = 0x2_0000
  AFTER_OUTPUT = 0x4_0000
  XML_ATTR_QUOTE_DECORATOR = 0x10_0000

  # In the order in which they apply.
  DECORATORS = {
    "xml_text_escape" => XML_TEXT_DECORATOR, "xml_attr_content_escape" => XML_ATTR_CONTENT_DECORATOR,
    "xml_attr_quote" => XML_ATTR_QUOTE_DECORATOR, "crlf_newline" => CRLF_NEWLINE_DECORATOR,
    "cr_newline" => CR_NEWLINE_DECORATOR, "lf_newline" => LF_NEWLINE_DECORATOR,
    "universal_newline" => UNIVERSAL_NEWLINE_DECORATOR
  }.freeze
  ANY_DECORATOR = DECORATORS.values.sum
  NEWLINES = {
    universal: UNIVERSAL_NEWLINE_DECORATOR, crlf: CRLF_NEWLINE_DECORATOR, cr: CR_NEWLINE_DECORATOR, lf: LF_NEWLINE_DECORATOR
  }.freeze
  ANY_NEWLINE = NEWLINES.values.sum
  XML = {
    text: XML_TEXT_DECORATOR | UNDEF_HEX_CHARREF, attr: XML_ATTR_CONTENT_DECORATOR | XML_ATTR_QUOTE_DECORATOR | UNDEF_HEX_CHARREF
  }.freeze

  # The dummy encodings that start with a byte-order mark, and what they can stand for.
  MARKED = {
    Encoding::UTF_16 => [Encoding::UTF_16BE, Encoding::UTF_16LE],
    Encoding::UTF_32 => [Encoding::UTF_32BE, Encoding::UTF_32LE]
  }.freeze

  # The dummy encodings that switch between character sets with escape sequences, and the steps from UTF-8 to them.
  MODAL = {
    Encoding::ISO_2022_JP => [Encoding::EUC_JP, Encoding::STATELESS_ISO_2022_JP],
    Encoding::CP50220 => [Encoding::CP51932],
    Encoding::CP50221 => [Encoding::CP51932]
  }.freeze

  # The pairs that need no Unicode between them.
  DIRECT = [
    [Encoding::EUC_JP, Encoding::Shift_JIS], [Encoding::EUCJP_MS, Encoding::Windows_31J], [Encoding::CP51932, Encoding::Windows_31J]
  ].freeze
  private_constant :DECORATORS, :ANY_DECORATOR, :NEWLINES, :ANY_NEWLINE, :XML, :MARKED, :MODAL, :DIRECT

  attr_reader :source_encoding, :destination_encoding, :last_error

  class << self
    def search_convpath(...) = new(...).convpath

    def asciicompat_encoding(name)
      encoding = Primitive::Encoding.find_encoding(name)
      MODAL[encoding]&.last || (Encoding::UTF_8 if MARKED.to_a.flatten.include?(encoding))
    end

    # `String#encode`. An encoding that doesn't exist comes as its name.
    helper def encode(string, from, to, options)
      unchanged = to == from || (string.ascii_only? && Encoding === from && Encoding === to && to.ascii_compatible?)
      return new(from, to, **options).convert_all(string, options[:fallback]) unless unchanged

      allocate.revise(String.new(string, encoding: Encoding === to ? to : string.encoding), options)
    end
  end

  def initialize(source, destination = Primitive::ABSENT, flags = nil, **options)
    raise TypeError, "already initialized" if @output

    source, destination, flags = read_convpath(source) if Primitive::ABSENT.equal?(destination)
    options, flags = flags, nil if Hash === flags
    @flags = flags ? Primitive.to_long(flags) : flags_for(options)
    connect(Primitive::String.encoding_or_name(source), Primitive::String.encoding_or_name(destination))
    @pending = "".b
    @readagain = "".b
    @output = "".b
    self.replacement = options[:replace] unless options[:replace].nil?
  end

  def replacement
    (@replacement || Primitive::String.replacement_character(Primitive::Encoding.unicode?(@middle) ? Encoding::UTF_8 : @middle)).dup
  end

  def replacement=(text)
    text = Primitive.to_str(text)
    raise ArgumentError, "replacement string is broken: #{text.dump} as #{text.encoding}" unless text.valid_encoding?

    converted = in_middle(text) or raise Encoding::UndefinedConversionError, "replacement character setup failed"
    @replacement = Primitive::Encoding.unicode?(@middle) ? text.encode(Encoding::UTF_8) : converted.dup.force_encoding(@middle)
  end

  def convpath
    steps = route.each_cons(2).to_a
    decorators = DECORATORS.filter_map { |name, flag| name.dup if @flags.anybits?(flag) }
    steps.insert(steps.empty? || @destination_encoding.ascii_compatible? ? -1 : -2, *decorators)
  end

  def inspect
    return "#<#{self.class}: uninitialized>" unless @output

    "#<#{self.class}: #{@source_encoding ? "#{@source_encoding} to #{@destination_encoding}" : convpath.join(",")}>"
  end

  def ==(other) = (settings == other.settings if Encoding::Converter === other)

  # Keeps back a character that is cut off by the end of `text`, until the rest of it comes.
  def convert(text)
    text = Primitive.to_str(text)
    raise ArgumentError, "converter already finished" if @finished

    convert_or_raise(text, false)
  end

  def finish = convert_or_raise("", true)

  def primitive_convert(source, destination, offset = nil, size = nil, flags = nil, **options)
    offset, size = [offset, size].map { |number| Primitive.to_long(number) unless number.nil? }
    options, flags = flags, nil if Hash === flags
    is_partial = flags ? Primitive.to_long(flags).anybits?(PARTIAL_INPUT) : options[:partial_input]
    destination = Primitive.to_str(destination)
    source = Primitive.to_str(source) unless source.nil?
    [destination, source].compact.each { |buffer| Primitive.check_frozen(buffer) }
    shorten(destination, offset || destination.bytesize, size)

    rest = advance_within(source ? source.b : "".b, !is_partial, size)
    source&.replace(rest.force_encoding(source.encoding))
    destination.append_as_bytes(@output.slice!(0, size || @output.bytesize))
    destination.force_encoding(@destination_encoding) if @destination_encoding
    settle(!is_partial)
  end

  def primitive_errinfo
    case (error = @last_error)
    when Encoding::InvalidByteSequenceError then bytes = [error.error_bytes.dup, error.readagain_bytes.to_s.b]
    when Encoding::UndefinedConversionError then bytes = [error.error_char.b, "".b]
    else return [@result || :source_buffer_empty, nil, nil, nil, nil]
    end
    [@result, error.source_encoding_name, error.destination_encoding_name, *bytes]
  end

  def putback(most = nil)
    size = most.nil? ? @readagain.bytesize : Primitive.to_long(most).clamp(0, @readagain.bytesize)
    @readagain.slice!(@readagain.bytesize - size, size).force_encoding(@source_encoding || Encoding::BINARY)
  end

  def insert_output(text)
    text = Primitive.to_str(text)
    wrap(@source_encoding ? text.encode(@middle) : text)
    nil
  end

  # Setting up

  helper def settings = [convpath, replacement, @flags]

  helper def read_convpath(path)
    names, steps = Primitive.convert(path, Array, :to_ary).partition { |step| !(Array === step) }
    raise ArgumentError, "not a 2-element array" unless steps.all? { |step| step.size == 2 }

    flags = names.sum { |name| DECORATORS[Primitive.to_str(name)] or raise ArgumentError, "decoration failed: #{name}" }
    steps.empty? ? ["", "", flags] : [steps.first.first, steps.last.last, flags]
  end

  helper def flags_for(options)
    invalid, undefined, xml, newline = options.values_at(:invalid, :undef, :xml, :newline)
    raise ArgumentError, "unknown value for invalid byte sequence" unless invalid.nil? || invalid == :replace
    raise ArgumentError, "unknown value for undefined character" unless undefined.nil? || undefined == :replace

    flags = invalid ? INVALID_REPLACE : 0
    flags |= UNDEF_REPLACE if undefined || (options[:replace] && !invalid)
    flags |= flag_for(:xml, xml, XML) if xml
    return flags | flag_for(:newline, newline, NEWLINES) if newline

    flags |= UNIVERSAL_NEWLINE_DECORATOR if options[:universal_newline]
    flags |= CRLF_NEWLINE_DECORATOR if options[:crlf_newline]
    flags |= CR_NEWLINE_DECORATOR if options[:cr_newline]
    options[:lf_newline] ? flags | LF_NEWLINE_DECORATOR : flags
  end

  helper def flag_for(option, value, choices)
    choices[value] or raise ArgumentError, "unexpected value for #{option} option#{": #{value}" if Symbol === value}"
  end

  helper def connect(source, destination)
    @middle = Encoding::BINARY
    steps = "#{source} to #{destination}" unless source == "" && destination == ""
    not_found(steps) if newlines_conflict?
    return unless steps

    not_found(steps) unless source != destination && convertible?(source) && convertible?(destination)
    @source_encoding = source
    @destination_encoding = destination
    @reader = Primitive::Shifts.new(source) if MODAL.key?(source)
    @writer = Primitive::Shifts.new(destination) if MODAL.key?(destination)
    @final = MARKED[destination]&.first || MODAL[destination]&.first || destination
    @middle = @final.ascii_compatible? || @flags.nobits?(ANY_DECORATOR) ? @final : Encoding::UTF_8
  end

  helper def newlines_conflict? = (@flags & ANY_NEWLINE).then { |chosen| chosen.anybits?(chosen - 1) }

  helper def not_found(steps)
    names = DECORATORS.filter_map { |name, flag| name if @flags.anybits?(flag) }
    names.unshift("universal_newline") if names.delete("universal_newline")
    raise Encoding::ConverterNotFoundError, "code converter not found (#{[steps, (names.join(",") if names.any?)].compact.join(" with ")})"
  end

  helper def convertible?(encoding)
    Encoding === encoding && (Primitive::Encoding.transcodable?(encoding) || MARKED.key?(encoding) || MODAL.key?(encoding))
  end

  helper def route
    return [] unless @source_encoding

    inward = [@source_encoding, *MODAL[@source_encoding]&.reverse]
    outward = [*MODAL[@destination_encoding], @destination_encoding]
    inner = [inward.last, outward.first]
    is_direct = inner.first == inner.last || DIRECT.include?(inner) || DIRECT.include?(inner.reverse)
    (is_direct ? inward + outward : [*inward, Encoding::UTF_8, *outward]).uniq
  end

  # Converting

  helper def convert_all(text, fallback)
    @fallback = fallback if fallback.respond_to?(:[])
    convert_or_raise(text, true)
  end

  # Applies the options to text that needs no converting.
  helper def revise(text, options)
    @flags = flags_for(options)
    text = text.scrub(options[:replace]) if @flags.anybits?(INVALID_REPLACE)
    return text if @flags.nobits?(ANY_DECORATOR)

    not_found(nil) if newlines_conflict?
    encoding = text.encoding
    readable = encoding.ascii_compatible? ? encoding : Encoding::UTF_8
    bytes = decorate(readable == encoding ? text : text.encode(readable))
    bytes = "\"#{bytes}\"" if @flags.anybits?(XML_ATTR_QUOTE_DECORATOR)
    bytes.force_encoding(readable)
    readable == encoding ? bytes : bytes.encode(encoding)
  end

  helper def convert_or_raise(text, ends)
    advance(text.b, ends)
    result = @output
    @output = "".b
    settle(ends)
    raise @last_error if @last_error

    result.force_encoding(@destination_encoding || Encoding::BINARY)
  end

  # Cuts the destination off where the output is to go.
  helper def shorten(destination, offset, size)
    raise ArgumentError, "negative output_byteoffset" if offset < 0
    raise ArgumentError, "output_byteoffset too big" if offset > destination.bytesize
    raise ArgumentError, "negative output_bytesize" if size && size < 0

    destination.replace(destination.byteslice(0, offset)) if offset < destination.bytesize
  end

  # A failure is reported only when the output from before it has been delivered.
  helper def settle(ends)
    @last_error = nil
    return @result = :destination_buffer_full unless @output.empty?
    return @result = (ends ? :finished : :source_buffer_empty) unless @failure

    @result, @last_error = @failure
    @failure = nil
    @result
  end

  # Takes the input a little at a time, so as not to run far ahead of a small destination.
  helper def advance_within(input, ends, size)
    return advance(input, ends) unless size

    done = 0
    until @failure || @output.bytesize > size
      piece = input.byteslice(done, [(size - @output.bytesize) / 4, 1].max)
      is_last = done + piece.bytesize == input.bytesize
      done += piece.bytesize - advance(piece, ends && is_last).bytesize
      break if is_last
    end
    input.byteslice(done..)
  end

  # Converts until the input ends or there is a `@failure`, and returns the bytes that it didn't take.
  helper def advance(input, ends)
    raise TypeError, "uninitialized encoding converter" unless @output
    return input if @failure

    start unless @started
    held = @pending + @readagain
    bytes = held.empty? ? input : held + input
    @pending = "".b
    @readagain = "".b
    done = 0
    done = convert_from(bytes, done, ends) until done == bytes.bytesize || @failure
    @readagain << held.byteslice(done..) if done < held.bytesize
    conclude if ends && !@failure && !@finished
    bytes.byteslice([done, held.bytesize].max..)
  end

  helper def start
    @started = true
    wrap(in_middle('"')) if @flags.anybits?(XML_ATTR_QUOTE_DECORATOR)
  end

  helper def conclude
    @finished = true
    wrap(in_middle('"')) if @flags.anybits?(XML_ATTR_QUOTE_DECORATOR)
    @writer&.shift(:ascii, @output)
  end

  # This and the methods that it calls return how far they got in `bytes`.
  helper def convert_from(bytes, at, ends)
    return read_modal(bytes, at, ends) if @reader
    return read_mark(bytes, at, ends) if MARKED.key?(@source_encoding) && !@byte_order
    return transcode(bytes.dup.force_encoding(@byte_order || @source_encoding), at, ends) if @source_encoding

    wrap(decorate(bytes))
    bytes.bytesize
  end

  helper def transcode(text, at, ends)
    until @failure
      result = String.new(encoding: @middle)
      start = at
      at, size, problem = Primitive::Encoding.transcode(text, at, result)
      return start + transcode_singly(text.byteslice(start...at)) if @writer && !@writer.can_write?(result.b)

      wrap(decorate(result))
      return text.bytesize unless problem

      bytes = text.byteslice(at, size)
      at += size
      at += case problem
            when :incomplete then incomplete(bytes.b, ends)
            when :invalid then invalid(bytes.b, culprit(text, bytes, at))
            else undefined(problem, bytes)
            end
    end
    at
  end

  # To find how much of the text is taken when one of its characters is refused only as it is written.
  helper def transcode_singly(text)
    text.each_char.sum { |char| @failure ? 0 : wrap(decorate(char.encode(@middle))).then { char.bytesize } }
  end

  # What came after `bytes`, if that is why they were refused.
  helper def culprit(text, bytes, after)
    return "".b unless Primitive::Encoding.incomplete_character?(bytes, text.encoding)

    text.byteslice(after, text.encoding == Encoding::UTF_16LE ? 2 : 1).b
  end

  helper def read_mark(bytes, at, ends)
    marks = MARKED[@source_encoding].to_h { |order| [0xFEFF.chr(order).b, order] }
    size = marks.keys.first.bytesize
    found = bytes.byteslice(at, size)
    if found.bytesize < size then incomplete(found, ends)
    elsif !(@byte_order = marks[found]) then invalid(found, "".b)
    end
    at + found.bytesize
  end

  helper def read_modal(bytes, at, ends)
    size = @reader.read_escape(bytes, at) and return at + size
    size, codes = @reader.read_run(bytes, at)
    return at + transcode(codes.force_encoding(MODAL[@source_encoding].first), 0, true) * size / codes.bytesize if codes

    opening = @reader.opening(bytes, at) or return at + 1 + invalid(bytes.byteslice(at, 1), "".b)
    at += opening.bytesize
    at + (at == bytes.bytesize ? incomplete(opening, ends) : invalid(opening, bytes.byteslice(at, 1)))
  end

  helper def in_middle(text)
    return text if text.encoding == @middle || (text.ascii_only? && @middle.ascii_compatible?)
    return unless Primitive::Encoding.transcodable?(text.encoding)

    String.new(encoding: @middle).then { |result| result unless Primitive::Encoding.transcode(text, 0, result) }
  end

  helper def decorate(text)
    return text if @flags.nobits?(ANY_DECORATOR) || text.empty?

    escapes_quotes = @flags.anybits?(XML_ATTR_CONTENT_DECORATOR)
    bytes = escapes_quotes || @flags.anybits?(XML_TEXT_DECORATOR) ? Primitive::Encoding.escape_xml(text, escapes_quotes) : text.b
    return bytes.gsub("\n", "\r\n") if @flags.anybits?(CRLF_NEWLINE_DECORATOR)
    return bytes.tr("\n", "\r") if @flags.anybits?(CR_NEWLINE_DECORATOR)
    return bytes if @flags.nobits?(UNIVERSAL_NEWLINE_DECORATOR | LF_NEWLINE_DECORATOR)

    bytes.delete_prefix!("\n") if @after_return
    @after_return = bytes.end_with?("\r")
    bytes.gsub(/\r\n?/, "\n")
  end

  # Adds bytes in `@middle` to the output.
  helper def wrap(bytes)
    return if bytes.empty?
    return @writer.write(bytes.b, @output) { |char| undefined(:unshiftable, char) unless @failure } if @writer

    if !@marked && MARKED.key?(@destination_encoding)
      @marked = true
      @output.append_as_bytes(0xFEFF.chr(@final))
    end
    @output.append_as_bytes(@final.nil? || @final == @middle ? bytes : bytes.b.encode(@final, @middle))
  end

  # Problems. Each of these three methods returns how many more bytes of input it took.

  helper def incomplete(bytes, ends)
    return invalid(bytes, "".b, :incomplete_input) if ends

    @pending = bytes
    0
  end

  helper def invalid(bytes, following, result = :invalid_byte_sequence)
    return substitute(replacement) if @flags.anybits?(INVALID_REPLACE)

    is_incomplete = result == :incomplete_input
    subject = "#{"incomplete " if is_incomplete}#{bytes.dump}#{" followed by #{following.dump}" unless following.empty?}"
    error = Encoding::InvalidByteSequenceError.new("#{subject} on #{@source_encoding}")
    fail_with(result, error, route.first(2), error_bytes: bytes, readagain_bytes: (following unless following.empty?), incomplete: is_incomplete)
    @readagain = following.dup
    following.bytesize
  end

  helper def undefined(problem, char)
    char = char.encode(Encoding::UTF_8) if problem == :undefined && route.include?(Encoding::UTF_8)
    case @flags & UNDEF_MASK
    when UNDEF_REPLACE then return substitute(problem == :unshiftable && !replacement.ascii_only? ? "?" : replacement)
    when UNDEF_HEX_CHARREF then return substitute(problem == :unknown ? replacement : format("&#x%X;", char.encode(Encoding::UTF_8).ord))
    end

    chosen = protocol(@fallback)[char] if @fallback
    return substitute(Primitive.to_str(chosen)) unless chosen.nil?

    step = route.each_cons(2).find { |from, _| from == char.encoding } || route.first(2)
    fail_with(:undefined_conversion, Encoding::UndefinedConversionError.new(undefined_message(char, step)), step, error_char: char)
    0
  end

  # Ruby's tables for Windows's and Apple's code pages go by names in capitals, which shows in the message.
  helper def undefined_message(char, step)
    subject = char.encoding == Encoding::UTF_8 ? format("U+%04X", char.ord) : char.b.dump
    names = route.map { |encoding| encoding.name.match?(/\A(Windows-\d+\z|mac)/) ? encoding.name.upcase : encoding.name }
    return "#{subject} from #{step.join(" to ")}" if names == step.map { it.name }

    "#{subject} to #{names[route.index(step.last)]} in conversion from #{[@source_encoding, *names.drop(1)].join(" to ")}"
  end

  helper def substitute(text)
    wrap(in_middle(text) || raise(ArgumentError, "too big fallback string"))
    0
  end

  helper def fail_with(result, error, (source_encoding, destination_encoding), **details)
    { source_encoding:, destination_encoding:, **details }.each { |name, value| Primitive.set_hidden(error, name, value) }
    @failure = [result, error]
  end
end
