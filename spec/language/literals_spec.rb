require_relative "../helper"

spec "numbers take a base, separators and a suffix" do
  assert_equal [255, 5, 15, 15, 9, 1000], [0xff, 0b101, 0o17, 017, 0d9, 1_000]
  assert_equal 2**64, 18_446_744_073_709_551_616
  assert_equal [Rational(3, 2), Complex(0, 2), 1500.0], [1.5r, 2i, 1.5e3]
end

spec "a sign belongs to its number, except before a power" do
  assert_equal [2, -4], [-2.abs, -2**2]
end

spec "escapes give bytes and characters" do
  assert_equal [1, 0x81, 0x7f, 27, 32, 65, 65], "\C-a\M-\C-a\c?\e\s\101\x41".bytes
  assert_equal [0xe9, 0x61, 0x1f600], "\u00e9\u{61 1f600}".codepoints
  assert_equal ["\\", "n", "'"], '\n\''.chars
end

spec "percent literals nest their delimiters" do
  assert_equal "a(b)c", %q(a(b)c)
  assert_equal ["a b", "c2d", "e\n"], %W[a\ b c#{1 + 1}d e\n]
  assert_equal %w[ab c], %W[\u{61 62} c]
  assert_equal [:a, :b], %i[a b]
  assert_equal "a/b", %r{a/b}.source
end

spec "a String literal is new each time, unless a magic comment freezes it" do
  refute Array.new(2) { "a" }.reduce(:equal?)
  assert eval("# frozen_string_literal: true\n'a'").frozen?
  refute eval("# frozen_string_literal: true\n\"\#{1}\"").frozen?
end

spec "adjacent strings are one" do
  assert_equal "a2c", 'a' "#{2}" \
    "c"
end

spec "variables interpolate without braces" do
  @name = $name = "x"
  assert_equal "x x # #1", "#@name #$name # #1"
end

spec "heredocs that open on one line follow each other" do
  assert_equal ["ONE\n", "  two\n", 3], [<<A.upcase, <<-B, 3]
one
A
  two
  B
end

spec "a squiggly heredoc loses the indentation of its text, not of its values" do
  assert_equal "a\n\n  b\n  c\n", <<~TEXT
    a

      b
    #{"  c"}
  TEXT
end

spec "a heredoc can open inside another's interpolation" do
  assert_equal "a b\n c\nd\n", <<~OUTER
    a #{<<~INNER} c
      b
    INNER
    d
  OUTER
end

spec "a Hash value can be left out" do
  x = 1
  assert_equal({ :x => 1, :String => String, :"a b" => 2 }, { x:, String:, "a b": 2 })
end

spec "an interpolated regexp takes the encoding of a piece that has escaped bytes" do
  lead = /[\xC2-\xDF]/n
  assert_equal Encoding::BINARY, /a#{lead}+/.encoding
  assert_equal "\xC3".b, "aé".b[/#{lead.source}+/]
  assert_equal Encoding::BINARY, /#{'\303'.b}+/.encoding
  assert_equal Encoding::EUC_JP, /#{/\xA4\xA2/e}+/.encoding
  assert_equal Encoding::US_ASCII, /#{'\\\\xC2'.b}+/.encoding
end
