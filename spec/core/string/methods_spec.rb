require_relative "../../examples"

spec "a String is asked about" do
  gives([true, false]) { ["a".ascii_only?, "é".ascii_only?] }
  gives([0, -1]) { ["aB".casecmp("Ab"), "a".casecmp("B")] }
  gives([169, 233]) { ["é".getbyte(1), "é".ord] }
  gives([[195, 169], ["é", "!"], [233]]) { ["é".each_byte.to_a, "é!".each_char.to_a, "é".each_codepoint.to_a] }
  gives(2) { "e\u0301x".each_grapheme_cluster.count }
  gives([false, 2]) { ["é".unicode_normalized?(:nfd), "é".unicode_normalize(:nfd).size] }
  gives(258) { "\x01\x02".unpack1("n") }
  gives([:a, "a", nil]) { ["a".intern, "a".to_str, String.try_convert(1)] }
  gives(true) { "a".dedup.frozen? }
  gives(["8", "9", "10", "11"]) { "8".upto("11").to_a }
end

spec "a String gives another" do
  gives(["ab", "bc", "ab", "bc"]) { ["ab\r\n".chop, "abc".delete_prefix("a"), "abc".delete_suffix("c"), "abc".slice(1..)] }
  gives(["a121", "  a"]) { ["a".ljust(4, "12"), "a".rjust(3)] }
  gives(["a ", " a", "a"]) { [" a ".lstrip, " a \0".rstrip, "\ta\n".strip] }
  gives(["aBB", "Ab", "xbb"]) { ["aaBB".squeeze("a"), "aB".swapcase, "aabb".tr_s("a", "x")] }
  gives("a\n") { '"a\\n"'.undump }
  gives("a?b") { "a\xFFb".scrub("?") }
  gives([233]) { "é".encode("ISO-8859-1").bytes }
end

spec "a String is changed in place" do
  gives("abc") { "a".dup.append_as_bytes("b", 99) }
  gives("hio") { "hello".dup.bytesplice(1, 3, "i") }
  gives(["Ab", nil, "ab", "Ab"]) { ["aB".dup.capitalize!, "Ab".dup.capitalize!, "aB".dup.downcase!, "aB".dup.swapcase!] }
  gives(["a", "b", nil, "a"]) { ["ab".dup.chop!, "aba".dup.delete!("a"), "ab".dup.delete_prefix!("b"), "ab".dup.delete_suffix!("b")] }
  gives([0, 233]) { "é".dup.encode!("UTF-16BE").bytes }
  gives(2) { "é".dup.force_encoding("BINARY").size }
  gives(["a ", " a"]) { [" a ".dup.lstrip!, " a ".dup.rstrip!] }
  gives(["ba", "10", "ba"]) { ["az".dup.next!, "9".dup.succ!, "ab".dup.reverse!] }
  gives("a�") { "a\xFF".dup.scrub! }
  gives("b") { "abc".dup.slice!(1) }
  gives(["xb", "xb"]) { ["ab".dup.tr!("a", "x"), "aab".dup.tr_s!("a", "x")] }
  gives("é") { "e\u0301".dup.unicode_normalize! }
end

spec "crypt is the system's" do
  assert_equal "abxxB7HlIeckU".b, "a".crypt("ab")
  assert_equal "$1$salt$M17PcHxFIEt5v7SAsS4v60".b, "a".crypt("$1$salt") if RUBY_PLATFORM.include?("linux")
  assert_raises(ArgumentError, "salt too short (need >=2 bytes)") { "a".crypt("a\0b") }
  assert_raises(ArgumentError, "string contains null byte") { "a\0".crypt("ab") }
  assert_raises(Errno::EINVAL) { "a".crypt("$none$") }
end

spec "short ASCII pieces are appended up to a slot's edge and past it, and leave the encoding alone" do
  piece = "abcde".b.tap(&:ascii_only?)
  (0..30).each do |length|
    text = ("x" * length).tap(&:ascii_only?)
    text << piece << text
    assert_equal [["x" * length, "abcde"].cycle(2).to_a.join, Encoding::UTF_8], [text, text.encoding]
    assert_equal ["x" * length, (length - 10**12).to_s, "é", length.to_s].join, "#{"x" * length}#{length - 10**12}é#{length}"
  end
end

spec "a set of characters may have ranges that overlap, in any order" do
  assert_equal "aя", "aбгдюя".delete("в-юб-гд")
  assert_equal 2, "aбгдюя".count("^в-юб-гд")
  assert_equal [2**70 + 5, 3], [2**70 + 5, 3].pack("w*").unpack("w*")
end
