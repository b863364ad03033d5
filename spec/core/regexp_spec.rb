require_relative "../helper"

spec "the shorthand classes are ASCII-only, even when case is ignored" do
  assert_equal [nil, nil, nil, nil], ["é" =~ /\w/, "٣" =~ /\d/, "\u2003" =~ /\s/, "\u212a" =~ /\w/i]
  assert_equal [0, 0, nil], ["é" =~ /\W/, "é" =~ /[^\w]/, "é" =~ /[\w-]/]
  assert_equal ["a-b"], "a-b".scan(/[\w-]+/)
end

spec "word boundaries and POSIX brackets know Unicode, unless (?a) says otherwise" do
  assert_equal "|éa|", "éa".gsub(/\b/, "|")
  assert_equal [0, nil, 0], ["é" =~ /[[:alpha:]]/, "é" =~ /(?a)[[:alpha:]]/, "é" =~ /(?u)\w/]
end

spec "escapes decide the encoding" do
  assert_equal [Encoding::US_ASCII, Encoding::UTF_8, Encoding::BINARY], [/a/, /\u00e9/, /\xff/n].map(&:encoding)
  assert_equal 0, "aé" =~ /\u{61 e9}/
  assert_raises(Encoding::CompatibilityError) { /é/ =~ "\xff".b }
  assert_raises(RegexpError, /invalid multibyte escape/) { Regexp.new("\\xff") }
end

spec "nothing in a comment is read as a pattern" do
  assert_equal 0, "ab" =~ Regexp.new("a # [ \\u (\nb", "x")
  assert_equal 0, "ab" =~ Regexp.new("a(?#[ \\) )b")
end

spec "an assertion can be repeated" do
  assert_equal ["a", ",,b"], "a,,b".scan(/(?:^|,)+\w/)
  assert_equal "a", "a"[/(?=(a))?\b*/, 1]
end

spec "a Regexp is shown with its options, and keeps them inside another" do
  assert_equal ["/a\\/b/mi", "(?i-mx:a)", "(?x-mi:a)"], [Regexp.new("a/b", "im").inspect, /a/i.to_s, /(?x:a)/.to_s]
  assert_equal ["Ab"], "Ab AB".scan(/#{/a/i}b/)
  assert_equal(/a\.b|(?i-mx:c)/, Regexp.union("a.b", /c/i))
end

spec "a match counts in characters and in bytes, and outlives changes to its String" do
  text = +"née 1990"
  found = text.match(/(?<name>\S+) (?<year>\d+)(?<era> BC)?/)
  text.clear
  assert_equal({ "name" => "née", "year" => "1990", "era" => nil }, found.named_captures)
  assert_equal [[4, 8], [5, 9]], [found.offset(:year), found.byteoffset(2)]
  assert_raises(IndexError, "undefined group name reference: age") { found[:age] }
end

def match_elsewhere = "other" =~ /th/

spec "each method has its own $~" do
  "abc" =~ /(b)(x)?/
  match_elsewhere
  assert_equal ["a", "b", "c", "b", "b", nil], [$`, $&, $', $+, $1, $2]
  assert "q".match?(/q/)
  assert_equal "b", $1
end

spec "bad patterns and bad subjects are errors" do
  assert_raises(RegexpError, "premature end of char-class: /[a/") { Regexp.new("[a") }
  assert_raises(ArgumentError) { "\xff" =~ /x/ }
  assert_raises(TypeError, "uninitialized Regexp") { Regexp.allocate.match("a") }
end

spec "escape changes only white space and the characters that mean something" do
  ascii = (0..127).map(&:chr)
  assert_equal "\t\n\v\f\r \#$()*+-.?[\\]^{|}", ascii.reject { |char| Regexp.escape(char) == char }.join
  assert_equal 'é\n\.', Regexp.escape("é\n.")
end
