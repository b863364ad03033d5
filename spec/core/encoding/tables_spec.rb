require_relative "../../helper"

def hex_in(encoding, text) = text.encode(encoding).unpack1("H*")
def read_from(encoding, hex) = [hex].pack("H*").encode("UTF-8", encoding)

spec "characters have the codes of the national standards and the vendors' pages" do
  {
    "Shift_JIS" => { "〜" => "8160", "¢" => "8191" }, "Windows-31J" => { "～" => "8160", "ⅰ" => "fa40", "\uE000" => "f040" },
    "EUC-JP" => { "〜" => "a1c1", "№" => "8fa2f1" }, "eucJP-ms" => { "ⅰ" => "8ff3f3", "\uE3AC" => "8ff5a1" },
    "GB18030" => { "\u0080" => "81308130", "ḿ" => "8135f437", "😀" => "9439fc36", "\u{10FFFF}" => "e3329a35" },
    "Big5" => { "十" => "a451", "═" => "a2a4" }, "CP950" => { "═" => "f9f9" }, "Big5-HKSCS" => { "À" => "8859" },
    "KOI8-U" => { "╝" => "ae" }, "macRoman" => { "¤" => "db" }, "macGreek" => { "Γ" => "a1" }, "IBM857" => { "Ğ" => "a6" }
  }.each do |encoding, codes|
    codes.each { |char, hex| assert_equal [encoding, hex, char], [encoding, hex_in(encoding, char), read_from(encoding, hex)] }
  end
end

spec "some characters are written with codes that read as others" do
  assert_equal %w[815c f9ccd1], [hex_in("Shift_JIS", "―"), hex_in("Windows-1255", "\uFB2C")]
end

spec "an encoding lacks what only the web adds to it" do
  { "Shift_JIS" => "①", "EUC-JP" => "①", "CP51932" => "é", "GB2312" => "ⅰ", "GBK" => "\uE000", "TIS-620" => "€" }.each do |encoding, char|
    assert_raises(Encoding::UndefinedConversionError) { char.encode(encoding) }
  end
  assert_raises(Encoding::UndefinedConversionError) { read_from("IBM869", "80") }
end

spec "UTF8-MAC takes accented letters apart, but not signs" do
  assert_equal "か\u3099e\u0301≠".b, "がé≠".encode("UTF8-MAC").b
  assert_equal "がé=\u0338", "か\u3099e\u0301=\u0338".encode("UTF-8", "UTF8-MAC")
end

spec "a replacement stands in for both invalid and undefined text" do
  options = { invalid: :replace, undef: :replace }
  assert_equal "a??b", "a\xFF€b".encode("ISO-8859-1", **options)
  assert_equal "a\uFFFDb", "a\xFFb".b.encode("UTF-8", **options)
  assert_equal "a<>b".encode("UTF-16LE"), "a\xE3\x81b".encode("UTF-16LE", **options, replace: "<>")
end
