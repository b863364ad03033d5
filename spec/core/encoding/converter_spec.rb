require_relative "../../helper"

def converter(from, to, **options) = Encoding::Converter.new(from, to, **options)

spec "primitive_convert fills a small destination a piece at a time" do
  subject = converter("UTF-8", "UTF-16BE")
  source = +"né"
  destination = +""
  results = Array.new(4) { [subject.primitive_convert(source, destination, nil, 1), destination.bytesize] }
  assert_equal [[:destination_buffer_full, 1], [:destination_buffer_full, 2], [:destination_buffer_full, 3], [:finished, 4]], results
  assert_equal "né".encode("UTF-16BE"), destination
end

spec "primitive_convert writes from an offset, and refuses one that is outside the destination" do
  destination = +"old text"
  assert_equal :finished, converter("UTF-8", "KOI8-R").primitive_convert(+"да", destination, 4)
  assert_equal "old \xC4\xC1".b, destination.b
  assert_raises(ArgumentError) { converter("UTF-8", "KOI8-R").primitive_convert(+"", +"", 1) }
end

spec "a character that is cut off waits for more only if the input is partial" do
  subject = converter("UTF-8", "ISO-8859-1")
  destination = +""
  assert_equal :source_buffer_empty, subject.primitive_convert(+"a\xC3", destination, nil, nil, partial_input: true)
  assert_equal :incomplete_input, subject.primitive_convert(+"\xA9\xC3", destination)
  assert_equal "a\xE9".b, destination.b
  assert subject.last_error.incomplete_input?
end

spec "the byte that showed a sequence to be invalid is read again, unless it is put back" do
  [[0, "xyz"], [1, "xz"]].each do |count, expected|
    subject = converter("Shift_JIS", "UTF-8")
    source = "x\x82!z".b
    destination = +""
    assert_equal :invalid_byte_sequence, subject.primitive_convert(source, destination)
    assert_equal [:invalid_byte_sequence, "Shift_JIS", "UTF-8", "\x82".b, "!"], subject.primitive_errinfo
    assert_equal "!" * count, subject.putback(count)
    assert_equal :finished, subject.primitive_convert(source, destination)
    assert_equal expected, destination.tr("!", "y")
  end
end

spec "insert_output goes through the destination's modes" do
  subject = converter("UTF-8", "ISO-2022-JP")
  source = +"山é川"
  destination = +""
  assert_equal :undefined_conversion, subject.primitive_convert(source, destination)
  assert_equal "川", source
  subject.insert_output("e")
  subject.primitive_convert(source, destination)
  assert_equal "\e$B;3\e(Be\e$B@n\e(B", destination.force_encoding("UTF-8")
end

spec "modes, marks and line ends may be split between pieces" do
  [["\e$B;3\e(B\r\n", "ISO-2022-JP"], ["\xFF\xFEq\\\r\0\n\0", "UTF-16"]].each do |bytes, encoding|
    subject = converter(encoding, "UTF-8", universal_newline: true)
    assert_equal "山\n", bytes.b.chars.map { subject.convert(it) }.join + subject.finish
    assert_raises(ArgumentError) { subject.convert("") }
  end
end

spec "half-width katakana has a mode in CP50221, and is widened in CP50220" do
  assert_equal "\e(I6^\e(B".b, "ｶﾞ".encode("CP50221").b
  assert_equal "\e$B%,\e(B".b, "ｶﾞ".encode("CP50220").b
  assert_equal "ｶﾞ", "\e(I6^\e(B".encode("UTF-8", "CP50221")
end

spec "options may be flags, or a path" do
  flags = Encoding::Converter::UNDEF_HEX_CHARREF | Encoding::Converter::CRLF_NEWLINE_DECORATOR
  assert_equal "&#xE9;\r\n", Encoding::Converter.new("UTF-8", "US-ASCII", flags).convert("é\n")
  path = converter("KOI8-R", "UTF-16LE", crlf_newline: true).convpath
  assert_equal [[Encoding::KOI8_R, Encoding::UTF_8], "crlf_newline", [Encoding::UTF_8, Encoding::UTF_16LE]], path
  assert_equal path, Encoding::Converter.new(path).convpath
  assert converter("koi8-r", "utf-16le") == converter("KOI8-R", "UTF-16LE")
  refute converter("KOI8-R", "UTF-16LE", crlf_newline: true) == converter("KOI8-R", "UTF-16LE")
  assert_equal "a\r", converter("", "", cr_newline: true).convert("a\n")
  assert_raises(Encoding::ConverterNotFoundError) { "a".encode(cr_newline: true, crlf_newline: true) }
end
