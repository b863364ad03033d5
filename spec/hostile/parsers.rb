# The parsers that Balas has of its own, for fuzzing: how to give each any bytes, and valid inputs to start from.

require "cgi/escape"
require "bigdecimal"
require "bigdecimal/util"
require "csv"
require "date"
require "erb"
require "json"
require "openssl"
require "stringio"
require "time"
require "yaml"
require "zlib"
require "uri"

Point = Struct.new(:x, :y)
Reading = Data.define(:value)
class Tagged < String; end
class Plain; end
module Marker; end

class Packed
  def _dump(_depth) = "packed"
  def self._load(_text) = new
end

class Reduced
  def marshal_dump = [1, "two"]
  def marshal_load(_state) = nil
end

VALUES = [0, -1, 255, 2**31, -(2**64), 10**40, 1.5, -0.0, 1e300, Float::NAN, 1/3r, "", "text", "héé", "\xFF".b,
          "wide".encode("UTF-16LE"), :name, nil, [1]].freeze
TIMES = [Time.utc(2024, 2, 29, 23, 59, 59.5r), Time.new(-44, 3, 15, 0, 0, 0, "-09:30:01"), Time.at(2**50, in: "Z"),
         Date.new(1582, 10, 4), DateTime.new(2001, 2, 3, 4, 5, 6, "+07:00")].freeze
CSV_OPTIONS = [
  {}, { headers: true, converters: :all, header_converters: :symbol }, { strip: true, skip_lines: "#", skip_blanks: true },
  { liberal_parsing: { backslash_quote: true, double_quote_outside_quote: true } },
  { col_sep: "||", row_sep: "|\n", max_field_size: 9 }, { quote_char: nil }
].freeze
CERTIFICATES = "#{__dir__}/../std/certificates".freeze

def utf8(bytes) = bytes.dup.force_encoding("UTF-8")

# The first byte of an input picks where in VALUES its arguments start.
def values_for(bytes) = VALUES.rotate(bytes.getbyte(0) || 0)

# A template and a text, from either side of the first `|`.
def halves(bytes) = bytes.partition("|").values_at(0, 2)

def refusing
  yield
rescue NoMethodError
  raise
rescue StandardError, SyntaxError, NoMemoryError, SystemStackError, SecurityError
  nil
end

PARSERS = {
  # The source is parsed whole, and left before any of it runs. Comments stay first, as they may be magic.
  "source" => lambda do |bytes|
    comments = bytes[/\A(#.*\n)*/]
    source = utf8("#{comments}throw :parsed;\n".b + bytes.byteslice(comments.size..))
    catch(:parsed) { eval(source) } || true # rubocop:disable Security/Eval
  end,
  "marshal" => lambda do |bytes|
    loaded = Marshal.load("\x04\b".b + bytes) # rubocop:disable Security/MarshalLoad
    refusing { loaded.inspect }
    refusing { loaded.hash }
    Marshal.dump(loaded)
  rescue NoMethodError # as from a class without `_load`
    nil
  end,
  "json" => lambda do |bytes|
    refusing { JSON.generate(JSON.parse(bytes)) }
    options = { allow_nan: true, max_nesting: false, symbolize_names: true, allow_trailing_comma: true, freeze: true }
    JSON.pretty_generate(JSON.parse(utf8(bytes), **options), allow_nan: true)
  end,
  "uri" => lambda do |bytes|
    refusing { URI.decode_www_form(bytes) }
    refusing { URI.decode_www_form_component(bytes) }
    URI.join("http://host/a/b", bytes).to_s
  end,
  "markup" => lambda do |bytes|
    CGI.unescapeHTML(utf8(bytes))
    [nil, "%-", "<>"].each { |mode| ERB.new(utf8(bytes), trim_mode: mode) }
  end,
  "certificate" => lambda do |bytes|
    refusing { OpenSSL::PKey.read(bytes).to_pem }
    certificate = OpenSSL::X509::Certificate.new(bytes)
    refusing { [certificate.to_text, certificate.inspect, certificate.public_key, certificate.extensions.map(&:oid)] }
    OpenSSL::SSL.verify_certificate_identity(certificate, "localhost")
    OpenSSL::X509::Store.new.add_file("#{CERTIFICATES}/authority.pem").verify(certificate, [certificate])
  rescue NotImplementedError
    nil
  end,
  "gzip" => lambda do |bytes|
    refusing { Zlib.gunzip(bytes) }
    refusing { Zlib::GzipReader.zcat(StringIO.new(bytes)) }
    refusing { Zlib::GzipReader.wrap(StringIO.new(bytes), encoding: "UTF-8") { |file| [file.getc, file.gets(""), *file.each_line(5), file.unused] } }
    stream = Zlib::Inflate.new(Zlib::MAX_WBITS + 32)
    refusing { stream << bytes }
    stream.dup.sync("")
    stream.finish
  end,
  "csv" => lambda do |bytes|
    text = bytes.byteslice(1..) || ""
    options = CSV_OPTIONS.rotate(bytes.getbyte(0) || 0).first
    ["Shift_JIS", "UTF-16LE"].each { |encoding| refusing { CSV.parse(text, encoding:, **options).each(&:to_csv) } }
    CSV.parse(utf8(text), **options).each(&:to_csv)
  end,
  "date" => lambda do |bytes|
    %i[parse iso8601 xmlschema rfc2822 httpdate jisx0301].each { |reader| refusing { DateTime.public_send(reader, utf8(bytes)).inspect } }
  end,
  "yaml" => lambda do |bytes|
    refusing { Psych.parse_stream(bytes).yaml }
    YAML.dump(YAML.load(bytes, aliases: true, permitted_classes: [Symbol, Date, Time, Range, Regexp, Psych::Set, Psych::Omap]))
  end,
  "bigdecimal" => lambda do |bytes|
    template, text = halves(bytes)
    number = refusing { BigDecimal(text) } || text.to_d
    BigDecimal._load(number._dump).add(1, 20).div(7, 20).round(2, :half_even).to_f
    number.exponent.abs < 1000 ? number.to_s(template) : number.to_s
  end,
  "format" => lambda do |bytes|
    template = utf8(bytes.byteslice(1..) || "")
    refusing { format(template, a: values_for(bytes)[0], name: "héé") }
    format(template, *values_for(bytes))
  end,
  "pack" => lambda do |bytes|
    template, text = halves(bytes.byteslice(1..) || "")
    # The directives `p` and `P` are left in, since they must not follow a made-up address either.
    refusing { values_for(bytes).pack(template) }
    refusing { utf8(text).unpack1(template, offset: 1) }
    text.unpack(template).pack(template, buffer: +"é")
  end,
  "strftime" => ->(bytes) { TIMES.each { |time| refusing { time.strftime(utf8(bytes)) } } },
  "strptime" => lambda do |bytes|
    template, text = halves(bytes).map { |half| utf8(half) }
    [Time, Date, DateTime].each { |type| refusing { type.strptime(text, template) } }
  end
}.freeze

def feed(name, bytes)
  parser = PARSERS.fetch(name)
  refusing { parser.call(bytes.b) }
end

def marshal_seeds
  cycle = [].tap { |list| list << list << { list => list } }
  plain = Plain.new.extend(Marker).tap { |object| object.instance_variable_set(:@self, object) }
  objects = [cycle, plain, Hash.new(5).merge!(a: 1), {}.compare_by_identity, Point.new(1, "y"), Reading.new(2), 1..2.5,
             Tagged.new("é"), /a(?<b>c)+/ix, Packed.new, Reduced.new, Comparable, String, 2i, Set[1, :é], %i[a a],
             RuntimeError.new("failed"), Random.new(1), Encoding::UTF_8]
  (VALUES + TIMES + objects).map { |object| Marshal.dump(object).byteslice(2..) }
end

def certificate_seeds
  texts = %w[server.pem version_1.pem chained.pem leaf.key rsa.key].map { |name| File.read("#{CERTIFICATES}/#{name}") }
  texts + texts.map { |text| text.lines[1..-2].join.unpack1("m") }
end

def gzip_seeds
  named = StringIO.new
  Zlib::GzipWriter.wrap(named) do |file|
    file.mtime = 1
    file.orig_name = "notes.txt"
    file.comment = "kept"
    file.write("é one\n\n\ntwo\n" * 9)
    file.flush(Zlib::FULL_FLUSH).write((0..255).to_a.pack("C*"))
  end
  with_extra = "\x1F\x8B\b\6\0\0\0\0\0\3\2\0ab\0\0".b + Zlib.gzip("stored", level: 0).byteslice(10..)
  [named.string, named.string * 2, with_extra, Zlib.deflate("abc" * 99)]
end

# The Ruby seeds are the paragraphs of the language's specs.
def source_seeds = Dir["#{__dir__}/../{language,evaluator}/*_spec.rb"].flat_map { |path| File.binread(path).split(/^(?=spec )/) }

def seeds_for(name)
  case name
  when "source" then source_seeds
  when "program" then source_seeds.map { |source| "def spec(_) = yield\ndef method_missing(*) = (yield rescue 0)\n#{source}" }
  when "marshal" then marshal_seeds
  when "certificate" then certificate_seeds
  when "gzip" then gzip_seeds
  when "json"
    ['{"a":[1,-2.5e+10,true,null],"b":{"c":"\u00e9\ud83d\ude00\n"}}', "[NaN,-Infinity,123456789012345678901234567890,]",
     "/* é */ [0.1E-400] // end"]
  when "uri" then ["https://u:p@[::1.2.3.4]:8/a/../b%41?c=d+e&f#g", "//[v1.a]", "mailto:a@b?c=d", "ftp://h/%2Fa;type=i"]
  when "markup" then ["&amp;&#233;&#x20AC;", "<%# coding: utf-8 %>\n% a\n  <%- b -%>\n<%= '%%>' %><%%"]
  when "csv"
    ["\0a,,\"b\"\"\r\n\"\r\né", "\1Id,Day\n1.5,2001-02-03\n", "\2 a , \"b\" \n\n# c\n", "\3\"a\\\"b\"c,\"\"d\"\"", "\4a||\"b\"|\n", "\5\",\r"]
  when "date"
    ["2001-02-03T04:05:06.7+08:00", "Sat, 3 Feb 2001 04:05:06 GMT", "3rd Feb '01 BC 4h 5m pm", "2001-W05-6", "H13.02.03", "20010203040506.7[-5:EST]"]
  when "yaml"
    ["%YAML 1.1\n%TAG !e! tag:a,2024:\n---\na: &x {b: [1, -2.5e+3, ~, :c], ? [d] : !e!f%21 g}\nh: {<<: *x}\n...\n",
     "- |+2\n   a\n\n- >-\n  b\n  c\n- 'd''\n  e'\n- \"\\u00e9\\\n f\" # note\n- [!!str, !binary /w==]",
     "- 2024-02-29\n- 2024-02-29 12:00:01.5 -03:30\n- 1:30:15.5\n- 0x1_F\n- !ruby/range 1..2\n- !ruby/regexp /a/i\n- !!omap [a: 1]\n- !!set {a}"]
  when "bigdecimal" then ["+3F| -1_234.567_8e-12 ", "5E|0.#{"9" * 50}D+9223372036854775800", " |-Infinity", "|NaN"]
  when "format"
    ["\0%d %+05x %#o %-8b % .3e", "\5%20.10f %g %a %#G", "\v%s %-5.2s %p %c %%", "\2%*d %2$s", "\6%<a>08.3f %{name}", "\4%#.20B"]
  when "pack"
    ["\0C c n N v V q> Q< w U|\1\2\3\4\5\6\7\x80\xC3\xA9", "\6d e g E G f|12345678", "\fa3 A* Z2 b9 B* h3 H*|ab\0 cdef",
     "\rm0 M u3 m|aGk=\n=C3=\n#86)C\n", "\1s!2 l_ j J x2 X @9 i* # note|0123456789abcdef", "\fp P4|\1\0\0\0\0\0\0\0"]
  when "strftime"
    ["%Y-%m-%d %H:%M:%S.%L %z", "%10N %3N %::z %_10:z %-y %^a %#b %010A", "%c %D %F %T %r %s %Q %+ %v", "%G %g %V %U %W %j %C %Ey %Od é%"]
  when "strptime"
    ["%Y-%m-%d %H:%M:%S.%N %z|2001-02-03 04:05:06.789 +09:00", "%a %b %e %I %p %y %Z|Sat Feb  3 04 PM 01 EST", "%s|-981173106",
     "%G %V %u|2004 53 7", "%Y %U %w|2001 04 6", "%C%y %j|1999 365", "%Q %:z|1000 -01:30", "%c|Sat Feb  3 04:05:06 2001"]
  end.map(&:b)
end
