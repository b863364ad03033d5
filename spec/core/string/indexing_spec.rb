require_relative "../../helper"

ENCODINGS = %w[UTF-8 UTF-16LE UTF-32BE Shift_JIS EUC-JP].freeze

def long_text(encoding = "UTF-8") = ("日本語の表 and some text\n" * 8).encode(encoding)

# A copy about which nothing is known.
def rescanned(text) = text.b.force_encoding(text.encoding)

def facts(text) = [text.valid_encoding?, text.ascii_only?, text.length, text[70], text[40, 3], text[-50]]

spec "characters are found in any order, in any encoding" do
  ENCODINGS.each do |encoding|
    text = long_text(encoding)
    chars = text.chars
    [0, 1, 90, 89, 60, 159, 160, 161, 158, 3, -1, -70, -160, -161].each { assert_equal chars[it], text[it] }
    assert_equal chars[150..].join, text[150, 20]
    assert_equal chars[70..75].join, text[70..75]
    newline = "\n".encode(encoding)
    assert_equal [119, 39, 79], [text.index(newline, 100), text.rindex(newline, 50), text.index(newline, -90)]
  end
end

spec "bytes that are no character count one unit at a time" do
  ENCODINGS.each do |encoding|
    text = long_text(encoding).byteslice(1..)
    chars = text.chars
    assert_equal chars.size, text.length
    [100, 97, chars.size - 1, 60, -2].each { assert_equal chars[it], text[it] }
  end
end

spec "an edit between two lookups is seen by the second" do
  edits = [
    -> { it.slice!(0, 2) }, -> { it.slice!(100, 9) }, -> { it.chop! }, -> { it << it[0, 3] },
    -> { it[1] = it[7] }, -> { it[80] = it[6, 4] }, -> { it.insert(3, it[0]) }, -> { it.prepend(it[8]) },
    -> { it.reverse! }, -> { it.replace(it[1..]) }, -> { it.setbyte(1, 0xFF) }, -> { it.append_as_bytes(0xE3) },
    -> { it.force_encoding("BINARY") }, -> { it.force_encoding("UTF-16BE") }
  ]
  ENCODINGS.map { long_text(it) }.product(edits) do |original, edit|
    text = original.dup
    facts(text)
    edit.call(text)
    assert_equal facts(rescanned(text)), facts(text)
  end
end

spec "a part is valid only if it is whole characters" do
  ENCODINGS.each do |encoding|
    text = long_text(encoding)
    assert text.valid_encoding?
    [0..-1, 1..-1, 2..-1, 3..-1, 4..-1, 0..60, 0..61, 0..62, 0..63].each do |range|
      assert_equal facts(rescanned(text.byteslice(range))), facts(text.byteslice(range))
    end
  end
end

spec "text is ASCII once its last other character has gone" do
  text = "é#{"a" * 200}"
  refute text.ascii_only?
  assert text[1..].ascii_only?
  refute((text[1..] << "é").ascii_only?)
  refute((text[1..] << "\xFF").valid_encoding?)
  text.slice!(0)
  assert text.ascii_only?
end

spec "Strings that are indexed in turn keep their own places" do
  texts = Array.new(6) { "#{"é" * it}#{long_text}" }
  texts += texts.map(&:dup)
  [90, 91, 50].each do |index|
    texts.each { assert_equal it.chars[index], it[index] }
    GC.compact
  end
end

spec "a String that is consumed from the front leaves its copies alone" do
  text = long_text * 100
  copy = text.dup
  taken = Array.new(159) { text.slice!(0, 100) }
  assert_equal long_text * 100, copy
  assert_equal copy, taken.join + text
end
