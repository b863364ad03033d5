require_relative "../../helper"

spec "undump reads back what dump wrote" do
  ["é😀\0\e\a\r\"\\\#{a}", "\xFF\x01".b, "é".encode("UTF-16LE"), ""].each do |text|
    assert_equal [text, text.encoding], [text.dump.undump, text.dump.undump.encoding]
  end
  assert_equal "aé\\q", '"\u{ 61 e9 }\q"'.undump
end

spec "undump refuses an escape that stands for nothing" do
  assert_raises(RuntimeError, "invalid hex escape") { '"\xF"'.undump }
  assert_raises(RuntimeError, "invalid Unicode escape") { '"\u{61"'.undump }
  assert_raises(RuntimeError, "invalid Unicode codepoint") { '"\uD800"'.undump }
  assert_raises(RuntimeError, "invalid Unicode codepoint (too large)") { '"\u{110000}"'.undump }
  assert_raises(RuntimeError, "hex escape and Unicode escape are mixed") { '"\u00E9\xFF"'.undump }
end
