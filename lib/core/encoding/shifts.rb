# autoload: true
# The state of text in ISO-2022-JP or its kin, which are EUC-JP in seven bits, with escape sequences that say which
# set of characters is meant. All the Strings here are binary.
class Primitive::Shifts
  MODES = { "\e(B" => :ascii, "\e(J" => :ascii, "\e$@" => :kanji, "\e$B" => :kanji }.freeze
  MODES_WITH_KANA = { **MODES, "\e(I" => :kana, "\x0E" => :kana, "\x0F" => :ascii }.freeze
  ESCAPES = { ascii: "\e(B", kanji: "\e$B", kana: "\e(I" }.freeze
  HIGH = "\xA1-\xFE".b.freeze
  KANA_PREFIX = "\x8E".b.freeze

  def initialize(encoding)
    @encoding = encoding
    @has_kana = encoding != Encoding::ISO_2022_JP
    @mode = :ascii
  end

  # Obeys the escape sequence at `at`, and returns its size. Nil if there is none.
  def read_escape(bytes, at)
    escape = bytes.getbyte(at) == 0x1B ? bytes.byteslice(at, 3) : bytes.byteslice(at, 1)
    mode = (@has_kana ? MODES_WITH_KANA : MODES)[escape] or return
    @mode = mode
    escape.bytesize
  end

  # The size of the run of one set's characters at `at`, and the run in EUC-JP. Nil if there is none.
  def read_run(bytes, at)
    if @has_kana && (run = found(@mode == :kana ? /\G[\x21-\x5F\xA1-\xDF]+/n : /\G[\xA1-\xDF]+/n, bytes, at))
      [run.bytesize, run.bytes.flat_map { |byte| [0x8E, byte | 0x80] }.pack("C*")]
    elsif @mode == :kanji && (run = found(/\G(?:[!-~][!-~])+/n, bytes, at))
      [run.bytesize, run.tr("!-~", HIGH)]
    elsif @mode == :ascii && (run = found(/\G[\0-\x0D\x10-\x1A\x1C-\x7F]+/n, bytes, at))
      [run.bytesize, run]
    end
  end

  # As much as there is at `at` of an escape sequence or a character.
  def opening(bytes, at) = found(@mode == :kanji ? /\G(?:\e[($]?|[!-~])/n : /\G\e[($]?/n, bytes, at)

  def can_write?(codes) = @has_kana || !codes.match?(/[\x8E\x8F]/n)

  # Appends EUC-JP's codes to `output`, and yields each that there is no mode for.
  def write(codes, output)
    codes.scan(/([\0-\x7F]+)|((?:[\xA1-\xFE].)+)|((?:\x8E.)+)|(\x8F..)/mn) do |ascii, kanji, kana, other|
      kanji = widened(kana) if kana && @encoding == Encoding::CP50220
      if ascii
        shift(:ascii, output) << ascii
      elsif kanji
        shift(:kanji, output) << kanji.tr(HIGH, "!-~")
      elsif kana && @has_kana
        shift(:kana, output) << kana.delete(KANA_PREFIX).tr(HIGH, "!-~")
      else
        (kana || other).force_encoding(Encoding::EUC_JP).each_char { |char| yield char }
      end
    end
  end

  def shift(mode, output)
    output << ESCAPES[mode] unless mode == @mode
    @mode = mode
    output
  end

  private

  def found(pattern, bytes, at) = pattern.match(bytes, at)&.[](0)

  def widened(kana)
    text = kana.encode(Encoding::UTF_8, Encoding::CP51932).unicode_normalize(:nfkc)
    text.tr("\u3099\u309A", "\u309B\u309C").encode(Encoding::CP51932, undef: :replace).b
  end
end
