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

# Converts text that may arrive in pieces. `Primitive.transcode` does the work until it meets
# a problem; this class applies the options that say what to do about one.
class Encoding::Converter
  XML_ESCAPES = { "&" => "&amp;", "<" => "&lt;", ">" => "&gt;", '"' => "&quot;", "'" => "&apos;" }.freeze
  NEWLINES = { universal: [/\r\n?/, "\n"], lf: [/\r\n?/, "\n"], crlf: [/\n/, "\r\n"], cr: [/\n/, "\r"] }.freeze

  # The dummy encodings that start with a byte-order mark, and what they can stand for.
  MARKED = {
    Encoding::UTF_16 => [Encoding::UTF_16BE, Encoding::UTF_16LE],
    Encoding::UTF_32 => [Encoding::UTF_32BE, Encoding::UTF_32LE]
  }.freeze

  # The dummy encodings that switch between character sets with escape sequences.
  MODAL = [Encoding::ISO_2022_JP, Encoding::CP50220, Encoding::CP50221].freeze
  private_constant :XML_ESCAPES, :NEWLINES, :MARKED, :MODAL

  attr_reader :source_encoding, :destination_encoding, :last_error

  class << self
    def search_convpath(...) = new(...).convpath

    def asciicompat_encoding(name)
      encoding = Primitive::Encoding.find_encoding(name)
      return Encoding::STATELESS_ISO_2022_JP if encoding == Encoding::ISO_2022_JP

      Encoding::UTF_8 if MARKED.to_a.flatten.include?(encoding)
    end

    # `String#encode`. An encoding that doesn't exist comes as its name.
    helper def encode(string, from, to, options)
      unchanged = to == from || (string.ascii_only? && Encoding === from && Encoding === to && to.ascii_compatible?)
      return new(from, to, **options).convert_all(string) unless unchanged

      allocate.revise(String.new(string, encoding: Encoding === to ? to : string.encoding), options)
    end
  end

  def initialize(source, destination, **options)
    ends = [source, destination].map { |name| Primitive::String.encoding_or_name(name) }
    @source_encoding, @destination_encoding = ends
    configure(options)
    unless ends.uniq.size == 2 && ends.all? { |encoding| convertible?(encoding) }
      raise Encoding::ConverterNotFoundError, "code converter not found (#{ends.join(" to ")})"
    end

    @pending = "".b
    @target = MARKED[@destination_encoding]&.first || (@destination_encoding.dummy? ? Encoding::UTF_8 : @destination_encoding)
    self.replacement = options[:replace] if options[:replace]
  end

  def replacement = @replacement || Primitive::String.replacement_character(Primitive::Encoding.unicode?(@target) ? Encoding::UTF_8 : @target)

  def replacement=(text)
    text = Primitive.to_str(text)
    raise ArgumentError, "replacement string is broken: #{text.dump} as #{text.encoding}" unless text.valid_encoding?

    in_target(text) or raise Encoding::UndefinedConversionError, "replacement character setup failed"
    @replacement = text
  end

  def convpath = route.each_cons(2).to_a
  def inspect = "#<#{self.class}: #{@source_encoding} to #{@destination_encoding}>"

  # Keeps back a character that is cut off by the end of `text`, until the rest of it comes.
  def convert(text) = run(Primitive.to_str(text), false)
  def finish = run("", true)

  helper def convertible?(encoding)
    Encoding === encoding && (Primitive::Encoding.transcodable?(encoding) || MARKED.key?(encoding) || MODAL.include?(encoding))
  end

  helper def route = [@source_encoding, Encoding::UTF_8, @destination_encoding].uniq

  helper def configure(options)
    @invalid, @undefined, @xml, @fallback = options.values_at(:invalid, :undef, :xml, :fallback)
    raise ArgumentError, "unknown value for invalid byte sequence" unless [nil, :replace].include?(@invalid)
    raise ArgumentError, "unknown value for undefined character" unless [nil, :replace].include?(@undefined)

    @undefined ||= :replace if options[:replace] && !@invalid
    @newline = options[:newline] || NEWLINES.each_key.find { |style| options[:"#{style}_newline"] }
    { xml: [@xml, %i[text attr]], newline: [@newline, NEWLINES.keys] }.each do |name, (value, allowed)|
      next if value.nil? || allowed.include?(value)

      raise ArgumentError, "unexpected value for #{name} option#{": #{value}" if Symbol === value}"
    end
  end

  # Applies the options to text that needs no converting.
  helper def revise(text, options)
    configure(options)
    decorate(@invalid ? text.scrub(options[:replace]) : text, true, true)
  end

  helper def decorate(text, starts, ends)
    return text unless @xml || @newline

    encoding = text.encoding
    return decorate(text.encode(Encoding::UTF_8), starts, ends).encode(encoding) unless encoding.ascii_compatible?

    bytes = text.b
    bytes = bytes.gsub(@xml == :attr ? /[&<>"']/ : /[&<>]/, XML_ESCAPES) if @xml
    bytes = "#{'"' if starts}#{bytes}#{'"' if ends}" if @xml == :attr
    bytes = bytes.gsub(*NEWLINES[@newline]) if @newline
    bytes.force_encoding(encoding)
  end

  helper def convert_all(text) = run(text, true)

  helper def run(text, ends)
    starts = !@started
    @started = true
    @last_error = nil
    source = decorate(readable(@pending + text.b), starts, ends)
    @pending = "".b
    result = String.new(encoding: @target)
    result << 0xFEFF if starts && MARKED.key?(@destination_encoding) && !source.empty?
    done = 0
    while (start, size, problem = Primitive::Encoding.transcode(source, done, result))
      break @pending = source.byteslice(start, size).b if problem == :incomplete && !ends

      result.append_as_bytes(substitute(problem, source.byteslice(start, size), source.byteslice(start + size, 1)))
      done = start + size
    end
    result = Primitive::Encoding.utf8_to_iso_2022_jp(result) || refuse_modal(result) if MODAL.include?(@destination_encoding)
    result.force_encoding(@destination_encoding)
  end

  # The bytes in an encoding that there is a table for.
  helper def readable(bytes)
    if MODAL.include?(@source_encoding)
      Primitive::Encoding.iso_2022_jp_to_utf8(bytes) or raise invalid_error(:invalid, bytes, "")
    elsif MARKED.key?(@source_encoding) && !@byte_order && !bytes.empty?
      @byte_order = MARKED[@source_encoding].find { |order| bytes.delete_prefix!(0xFEFF.chr(order).b) }
      bytes.force_encoding(@byte_order || raise(invalid_error(:invalid, bytes[0, 2], "")))
    else
      bytes.force_encoding(@byte_order || MARKED[@source_encoding]&.first || @source_encoding)
    end
  end

  helper def in_target(text)
    return text if text.encoding == @target || (text.ascii_only? && @target.ascii_compatible?)

    String.new(encoding: @target).then { |result| result unless Primitive::Encoding.transcode(text, 0, result) }
  end

  helper def substitute(problem, bytes, following)
    if problem == :invalid || problem == :incomplete
      return @invalid ? in_target(replacement) : raise(invalid_error(problem, bytes.b, following.b))
    end

    char = problem == :undefined ? bytes.encode(Encoding::UTF_8) : bytes
    return in_target(format("&#x%X;", char.ord)) if @xml && problem == :undefined
    return in_target(replacement) if @undefined

    chosen = @fallback[char] if @fallback.respond_to?(:[])
    raise undefined_error(problem, char) if chosen.nil?

    in_target(Primitive.to_str(chosen)) or raise ArgumentError, "too big fallback string"
  end

  helper def refuse_modal(text)
    raise undefined_error(:undefined, text.each_char.find { |char| !Primitive::Encoding.utf8_to_iso_2022_jp(char) })
  end

  helper def invalid_error(problem, bytes, following)
    # A byte that could start a character was refused because of the next one.
    following = "" unless Primitive::Encoding.incomplete_character?(bytes, @source_encoding)
    subject = "#{"incomplete " if problem == :incomplete}#{bytes.dump}#{" followed by #{following.dump}" unless following.empty?}"
    failure(Encoding::InvalidByteSequenceError, "#{subject} on #{@source_encoding}", convpath.first,
            error_bytes: bytes, readagain_bytes: (following unless following.empty?), incomplete: problem == :incomplete)
  end

  helper def undefined_error(problem, char)
    step = problem == :undefined ? [Encoding::UTF_8, @destination_encoding] : [@source_encoding, Encoding::UTF_8]
    subject = problem == :undefined ? format("U+%04X", char.ord) : char.b.dump
    message = if route.size == 2
                "#{subject} from #{step.join(" to ")}"
              else
                "#{subject} to #{step.last} in conversion from #{route.join(" to ")}"
              end
    failure(Encoding::UndefinedConversionError, message, step, error_char: char)
  end

  helper def failure(error_class, message, (source_encoding, destination_encoding), **details)
    @last_error = error_class.new(message)
    { source_encoding:, destination_encoding:, **details }.each { |name, value| Primitive.set_hidden(@last_error, name, value) }
    @last_error
  end
end
