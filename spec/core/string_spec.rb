require_relative "../helper"

spec "indexes count characters, and the byte methods bytes" do
  word = "añø€😀z"
  assert_equal [6, 13, "€", "ø€", "😀z", nil, ""], [word.size, word.bytesize, word[3], word[2, 2], word[-2..], word[7], word[6..]]
  assert_equal [4, 8, "ñ"], [word.index("😀"), word.byteindex("😀"), word.byteslice(1, 2)]
  assert_raises(IndexError) { word.byteindex("z", 2) }
end

spec "a long copy shares nothing that can be seen" do
  original = "abc" * 1000
  copy, part = original.dup, original[3..]
  original.setbyte(3, 120)
  copy << "!"
  assert_equal ["abcx", "abca", "abca", 3000], [original[0, 4], copy[0, 4], part[0, 4], original.size]
end

spec "editing in place answers nil when nothing changes" do
  text = +"  Hello  "
  results = %i[strip! strip! upcase! upcase! squeeze! chomp!].map { |name| text.send(name)&.dup }
  assert_equal ["Hello", nil, "HELLO", nil, "HELO", nil], results
  assert_raises(FrozenError) { text.freeze.strip! }
end

spec "case follows Unicode" do
  assert_equal %w[STRASSE Ǆ ǅa i̇ ı], ["straße".upcase, "ǆ".upcase, "ǆA".capitalize, "İ".downcase, "I".downcase(:turkic)]
  assert "Straße".casecmp?("STRASSE")
end

spec "sets of characters have ranges, negation and escapes" do
  assert_equal ["hippo", "h*ll*", "hll", 3, "a_b"], ["hello".tr("el", "ip"), "hello".tr("^hl", "*"), "hello".delete("aeiou"), "hello".count("a-l", "^h"), "a-b".tr("\\-", "_")]
end

spec "succ carries to the left" do
  assert_equal %w[b aaa Ba0 2.0 100], %w[a zz Az9 1.9 99].map(&:succ)
end

spec "invalid bytes are shown, replaced or refused" do
  broken = "a\xFFb\xE3\x81"
  assert_equal [false, '"a\xFFb\xE3\x81"', "a?b?"], [broken.valid_encoding?, broken.inspect, broken.scrub("?")]
  assert_raises(Encoding::InvalidByteSequenceError) { broken.encode("UTF-16LE") }
  assert_raises(Encoding::CompatibilityError) { "é" + "\xFF".b }
end

spec "encode converts, or replaces what it can't" do
  assert_equal [[0x80, 0xE9], "?e", "&#xE9;"], ["€é".encode("Windows-1252").bytes, "€e".encode("US-ASCII", undef: :replace), "é".encode("US-ASCII", xml: :text)]
  assert_equal "あ", "あ".encode("Shift_JIS").encode("UTF-8")
  assert_raises(Encoding::UndefinedConversionError) { "€".encode("ISO-8859-1") }
end

spec "format pads, rounds and names" do
  assert_equal "-0042|2.67  |..f01|é  |1.2e+03|x", format("%05d|%-6.2f|%x|%-3s|%.1e|%c", -42, 2.666, -255, "é", 1234.5, 120)
  assert_equal "007 b", format("%<a>03d %{b}", a: 7, b: "b")
  assert_raises(ArgumentError, "too few arguments") { format("%d #{"%d".dup}", 1) }
end

spec "unpack undoes pack" do
  values, template = [1, -2, 0x01020304, 1.5, 0x20AC, 300, "ab", "ff"], "C s< N G U w Z* H2"
  assert_equal values, values.pack(template).unpack(template)
  assert_equal ["aGk=", "\x01\x02".b], [["hi"].pack("m0"), [0x0102].pack("n")]
end

spec "text is found after many false starts, from either end" do
  text = "#{"ab" * 20}abc#{"ab" * 20}"
  assert_equal [40, 40, nil, 0], [text.index("abc"), text.rindex("abc"), text.index("abd"), text.index(text)]
end

spec "squeeze, delete and count leave characters beyond ASCII whole" do
  text = "aaééé  bbbbbbbbbbbbbbbbbbbb  "
  assert_equal ["aééé  b  ", "aé b ", "ééé    ", 22], [text.squeeze("a-z"), text.squeeze, text.delete("a-z"), text.count("a-z")]
end

spec "only the first letter of mixed text is made a capital" do
  assert_equal ["Éa bç d", "Aé b"], ["éA BÇ D".capitalize, "aÉ B".encode("UTF-16LE").capitalize.encode("UTF-8")]
end

spec "letters that recur, or have no case, change as they do alone" do
  text = "ßяЯǅ漢Ѐŏßя한ﬁİ" * 2
  %i[upcase downcase swapcase].each { |change| assert_equal text.chars.map(&change).join, text.public_send(change) }
end

spec "unpack stops its digits inside a byte" do
  assert_equal %w[a1f 1a2 101000011 100001010], (%w[H3 h3 B9 b9].map { |template| "\xA1\xF2".unpack1(template) })
end

spec "a conversion that may fail quietly answers nil only for bad text" do
  assert_equal [nil, 255, 8, nil], ([["1x"], ["ff", 16], ["010"], ["2", 2]].map { |text| Integer(*text, exception: false) })
  assert_equal [nil, 1.5], (["1.5x", "1.5"].map { |text| Float(text, exception: false) })
end
