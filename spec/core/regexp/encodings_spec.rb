require_relative "../../helper"

spec "a pattern reads whole characters of a multibyte encoding" do
  %w[EUC-JP Shift_JIS GBK GB18030 Big5 EUC-KR].each do |name|
    text = "表,中 a".encode(name)
    assert_equal ["表", "中 a"], (text.split(/,/).map { |part| part.encode("UTF-8") })
    assert_equal [5, 2, 2], [text.scan(/./).size, text =~ Regexp.new("[中]".encode(name)), text.rindex(/\b[^ -~]/)]
  end
end

spec "the second byte of a character is not ASCII, in a subject or in a pattern" do
  text = "表".encode("Shift_JIS")
  assert_equal [0x5c, nil, 0], [text.getbyte(1), text =~ /\\/, text =~ Regexp.new(text + "+")]
end

spec "Japanese encodings have scripts and cases" do
  assert_equal 1, "アあ".encode("EUC-JP") =~ Regexp.new("\\p{Hiragana}".encode("EUC-JP"))
  assert_equal 0, "Д".encode("EUC-JP") =~ Regexp.new("д".encode("EUC-JP"), "i")
end

spec "single-byte encodings have letters and cases, but binary text has none" do
  assert_equal 4, "café!".encode("ISO-8859-1")[/[[:alpha:]]+/].size
  assert_equal 0, "Да".encode("Windows-1251") =~ Regexp.new("дА".encode("Windows-1251"), "i")
  assert_equal nil, "\xe9".b =~ /[[:alpha:]]/
end

spec "UTF-16 and UTF-32 are searched by a pattern of their own encoding" do
  %w[UTF-16LE UTF-16BE UTF-32LE UTF-32BE].each do |name|
    text = "😀\nab.12".encode(name)
    assert_equal "12", text[Regexp.new("^\\w+\\.(\\d+)$".encode(name)), 1].encode("UTF-8")
    assert_equal 4, text =~ Regexp.new(Regexp.escape(".".encode(name)))
    assert_equal "(?i-mx:a+)", Regexp.new("a+".encode(name), "i").to_s.encode("UTF-8")
    assert_raises(Encoding::CompatibilityError) { text =~ /a/ }
  end
end

spec "ignoring case joins and splits ligatures" do
  assert_equal [true, true, true], [/\Astraße\z/i.match?("STRASSE"), /\Ass\z/i.match?("ß"), /k/i.match?("\u212a")]
end

spec "the properties include ages and grapheme breaks" do
  assert_equal [nil, 0], ["😀" =~ /\p{Age=6.0}/, "😀" =~ /\p{Age=6.1}/]
  assert_equal 1, "e\u0301" =~ /\p{Grapheme_Cluster_Break=Extend}/
  assert_equal [0, 0, nil], ["$" =~ /\p{XPosixPunct}/, "$" =~ /[[:punct:]]/, "$" =~ /\p{Punct}/]
  assert_equal [0, nil], ["¿" =~ /[[:punct:]]/, "€" =~ /[[:punct:]]/]
  assert_equal ["e\u0301", "\r\n", "🇫🇷"], "e\u0301\r\n🇫🇷".scan(/\X/)
end
