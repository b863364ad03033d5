# autoload: true
# How an IO was opened: its flags, its encodings and its conversions.
class Primitive::Mode
  include File::Constants

  ACCESS = { "r" => RDONLY, "w" => WRONLY | CREAT | TRUNC, "a" => WRONLY | CREAT | APPEND }.freeze
  NEWLINE_OPTIONS = %i[newline universal_newline crlf_newline cr_newline lf_newline].freeze
  CONVERSION_OPTIONS = [*NEWLINE_OPTIONS, :invalid, :undef, :replace, :fallback, :xml].freeze
  # Longest first, since UTF-32LE's begins with UTF-16LE's.
  BYTE_ORDER_MARKS = {
    "\xFF\xFE\x00\x00".b => "UTF-32LE", "\x00\x00\xFE\xFF".b => "UTF-32BE", "\xEF\xBB\xBF".b => "UTF-8",
    "\xFF\xFE".b => "UTF-16LE", "\xFE\xFF".b => "UTF-16BE"
  }.freeze
  UNMARKED = { Encoding::UTF_16 => Encoding::UTF_16BE, Encoding::UTF_32 => Encoding::UTF_32BE }.freeze
  NO_OPTIONS = {}.freeze

  # Nil if no mode was given.
  attr_accessor :flags
  # The external encoding is nil while it follows the default. The internal one is nil unless it differs.
  attr_reader :external, :internal

  def self.of(io) = Primitive.hidden(io, :mode) || implied(io)
  def self.plain(flags = nil) = new(flags, { internal_encoding: nil }, true)

  # The mode of a file that `open_plainly` opened, or of an IO that has none.
  def self.implied(io)
    opened_with = Primitive.hidden(io, :opened_with) or return plain
    mode = opened_with.odd? ? plain(opened_with >> 1).with_binary : plain(opened_with >> 1)
    Primitive.set_hidden(io, :mode, mode)
    mode
  end

  def initialize(mode = nil, options = NO_OPTIONS, is_open = false)
    @conversions = NO_OPTIONS
    unless options[:mode].nil?
      raise ArgumentError, "mode specified twice" unless mode.nil?

      mode = options[:mode]
    end
    names = parse_access(mode) unless mode.nil?
    is_plain = names.nil? && options.empty? && !@text && (mode.nil? || Encoding.default_external.ascii_compatible?)
    return choose_default_encodings if is_plain # rubocop:disable Lint/ReturnInVoidContext

    parse_options(options)
    if encoding_options?(options)
      raise ArgumentError, "encoding specified twice" if names

      parse_encoding_options(options)
    else
      names ? parse_encodings(names) : choose_default_encodings
    end
    validate(reads?) unless is_open
  end

  def binary? = @binary || false
  def raw? = @binary && @external == Encoding::BINARY && @conversions.empty?
  def reads? = @flags.to_i & Primitive::OS::O_ACCMODE != WRONLY
  def writes? = @flags.to_i & Primitive::OS::O_ACCMODE != RDONLY

  # Makes `io` a stream on `descriptor`.
  def attach(io, descriptor)
    Primitive::IO.attach_stream(io, descriptor, @flags || RDONLY)
    apply(io)
    if @expects_mark
      @expects_mark = false
      marked = skip_byte_order_mark(io)
      dup.choose(marked, @wanted_internal).apply(io) if marked
    end
    io
  end

  def apply(io)
    Primitive.set_hidden(io, :mode, self)
    Primitive.set_hidden(io, :has_encoded, false) if Primitive.hidden(io, :has_encoded)
    decodes = @internal || universal_newline?
    encodes = !@conversions.empty? && (newline_for_writing || @conversions[:xml])
    Primitive::IO.set_stream_encoding(io, @external, decodes, universal_newline?, encodes)
    io
  end

  def with_binary = dup.make_binary
  def with_encodings(io, external, internal, options) = dup.change_encodings(io, external, internal, options)

  # The encoding that the mark at the start of `io` stands for, if it has one.
  def skip_byte_order_mark(io)
    return unless Primitive::IO.stream_reads?(io)

    start = "".b
    while BYTE_ORDER_MARKS.any? { |mark, _| mark.bytesize > start.bytesize && mark.start_with?(start) }
      start << (io.getbyte or break)
    end
    mark, name = BYTE_ORDER_MARKS.find { |candidate, _| start.start_with?(candidate) }
    Primitive::IO.push_back(io, start.byteslice((mark&.bytesize || 0)..))
    Encoding.find(name) if name
  end

  def decode(text)
    text = text.encode(@internal, **@conversions.except(*NEWLINE_OPTIONS, :xml)) if @internal
    return text unless universal_newline?
    return text.encode(universal_newline: true) unless text.encoding.ascii_compatible?

    text.b.gsub(/\r\n?/n, "\n").force_encoding(text.encoding)
  end

  # UTF-16 and UTF-32 start with a mark, which is left out if the text `continues` what has been written.
  def encode(text, continues)
    target = continues && UNMARKED[@external] || @external
    options = @conversions.except(*NEWLINE_OPTIONS)
    options[:newline] = newline_for_writing if newline_for_writing
    text.encode(target.nil? || target == Encoding::BINARY ? text.encoding : target, **options)
  end

  protected

  # Nil stands for the default encoding, and an internal encoding of false for none.
  def choose(external, internal)
    @wanted_internal = internal
    resolved = external || Encoding.default_external
    internal = Encoding.default_internal if internal.nil?
    internal = nil if !internal || resolved == Encoding::BINARY
    @external = internal ? resolved : external
    @internal = internal == resolved ? nil : internal
    self
  end

  def make_binary
    @binary = true
    @text = false
    @conversions = NO_OPTIONS
    choose(Encoding::BINARY, false)
  end

  def change_encodings(io, external, internal, options)
    @conversions = checked_conversions(options)
    if !internal.nil?
      choose(to_encoding(external), internal != "-" && to_encoding(internal))
    elsif external.nil?
      choose(nil, nil)
    elsif (names = Primitive.try_convert(external, String, :to_str))
      parse_encodings(names)
    else
      choose(to_encoding(external), nil)
    end
    validate(Primitive::IO.stream_reads?(io))
    self
  end

  private

  # Answers the encodings that follow a colon.
  def parse_access(mode)
    return if (@flags = String === mode ? ACCESS[mode] : nil)
    return if !(String === mode) && (@flags = Primitive.try_convert(mode, Integer, :to_int))

    mode = Primitive.to_str(mode)
    letters, names = mode.split(":", 2)
    @flags = ACCESS[letters[0]] if letters
    @binary, @text = letters&.include?("b"), letters&.include?("t")
    is_valid = @flags && letters[1..].delete(letters.start_with?("w") ? "+btx" : "+bt").empty? && !(@binary && @text)
    raise ArgumentError, "invalid access mode #{mode}" unless is_valid

    @flags = @flags & ~Primitive::OS::O_ACCMODE | RDWR if letters.include?("+")
    @flags |= EXCL if letters.include?("x")
    names
  end

  def parse_options(options)
    text, binary = options[:textmode], options[:binmode]
    raise ArgumentError, "textmode specified twice" if @text && !text.nil?
    raise ArgumentError, "both textmode and binmode specified" if (@binary && !text.nil?) || (@text && !binary.nil?)
    raise ArgumentError, "binmode specified twice" if @binary && !binary.nil?
    raise ArgumentError, "both textmode and binmode specified" if text && binary

    @text ||= text
    @binary = true if binary
    @flags = @flags.to_i | Primitive.to_long(options[:flags]) if options[:flags]
    @conversions = checked_conversions(options)
  end

  def checked_conversions(options)
    conversions = options.slice(*CONVERSION_OPTIONS)
    newline = conversions[:newline]
    unless [nil, :universal, :crlf, :cr, :lf].include?(newline)
      raise ArgumentError, "unexpected value for newline option#{": #{newline}" if Symbol === newline}"
    end

    "".encode(**conversions) unless conversions.empty?
    conversions
  end

  def encoding_options?(options)
    options[:encoding] || options[:external_encoding] || options.key?(:internal_encoding)
  end

  def parse_encoding_options(options)
    both, external, internal = options.values_at(:encoding, :external_encoding, :internal_encoding)
    if external || options.key?(:internal_encoding)
      winner = external ? "external" : "internal"
      Primitive.warn_here("Ignoring encoding parameter '#{both}': #{winner}_encoding is used") if both
      internal = !internal.nil? && internal != "-" && to_encoding(internal) if options.key?(:internal_encoding)
      choose(external && to_encoding(external), internal)
    else
      Encoding === both ? choose(both, nil) : parse_encodings(Primitive.to_str(both))
    end
  end

  def choose_default_encodings = choose(@binary ? Encoding::BINARY : nil, nil)

  # Reads "external", "external:internal" or "bom|external".
  def parse_encodings(names)
    raise ArgumentError, "invalid encoding name (non ASCII)" unless names.encoding.ascii_compatible?

    external, internal = names.split(":", 2)
    if external && external[0, 4].casecmp?("bom|")
      external = external[4..]
      @expects_mark = external[0, 3].casecmp?("utf")
      Primitive.warn_here("BOM with non-UTF encoding #{external} is nonsense") unless @expects_mark
    end
    choose(external && supported(external), internal && internal != "-" && supported(internal))
  end

  def supported(name)
    Encoding.find(name)
  rescue ArgumentError
    Primitive.warn_here("Unsupported encoding #{name} ignored")
    nil
  end

  def to_encoding(encoding)
    return encoding if Encoding === encoding

    name = Primitive.to_str(encoding)
    name.b.include?("\0") ? raise(ArgumentError, "invalid encoding name (NUL byte)") : supported(name)
  end

  def validate(reads)
    if reads && !@internal && !@binary && !(@external || Encoding.default_external).ascii_compatible?
      raise ArgumentError, "ASCII incompatible encoding needs binmode"
    end
    raise ArgumentError, "newline decorator with binary mode" if @binary && NEWLINE_OPTIONS.any? { @conversions[it] }
  end

  def universal_newline? = @text || @conversions[:universal_newline] || @conversions[:newline] == :universal

  def newline_for_writing
    return :crlf if @conversions[:crlf_newline] || @conversions[:newline] == :crlf

    :cr if @conversions[:cr_newline] || @conversions[:newline] == :cr
  end
end
