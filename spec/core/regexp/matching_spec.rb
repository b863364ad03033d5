require_relative "../../helper"

spec "a group calls itself to any depth" do
  balanced = /\A(?<pair>\((?>[^()]+|\g<pair>)*\))\z/
  assert_equal [true, false], [balanced.match?("(" * 500 + ")" * 500), balanced.match?("(" * 500 + ")" * 499)]
  assert_raises(RegexpError, /never ending recursion/) { Regexp.new("(?<a>b|\\g<a>c)") }
end

spec "a reference can name the level of its group" do
  palindrome = /\A(?<whole>|.|(?<edge>.)\g<whole>\k<edge+0>)\z/
  assert_equal [true, false], [palindrome.match?("reviver"), palindrome.match?("revivor")]
end

spec "an absent group stops short of its body" do
  assert_equal ["fo", "o", ""], "foo".scan(/(?~foo)/)
  assert_equal "/* a */", "/* a */ b */"[%r{/\*(?~\*/)\*/}]
end

spec "a choice between words keeps its order" do
  assert_equal %w[ab abc b], ["abc"[/b|ab|a|abc/], "abc"[/(?:b|ab|a|abc)$/], "bc"[/ab|b|bc/]]
end

spec "a loop ends after an empty turn" do
  assert_equal ["aa", ""], /(a*)*/.match("aab").to_a
  assert_equal ["", "b"], /(?:(?=(b)))*/.match("b").to_a
end

spec "a pattern without references fails in linear time" do
  subject = "#{"a" * 200}!"
  [/^(\w+\s?)*$/, /^(a|aa)+$/, /^(?:(?=a*)a*)*$/, /^(?:(?>a?)a{1,3})*$/].each do |pattern|
    assert Regexp.linear_time?(pattern)
    refute pattern.match?(subject)
  end
  assert_equal ["a!", "a"], /^(?:a*b?)*\d|(a)!/.match(subject).to_a
end

spec "references, calls and captures in a look-ahead have no such promise" do
  assert_equal [false] * 3, ([/(a)\1/, /(a)\g<1>/, /(?=(a))/].map { |pattern| Regexp.linear_time?(pattern) })
end

spec "a pattern that has often failed slowly still finds every match" do
  address = /\A([a-z]+[._-]?)+@[a-z]+\.[a-z]+\z/
  assert_equal [false], Array.new(40) { address.match?("first.last@example") }.uniq
  assert_equal "last", "first.last@example.org"[address, 1]
  list = /^.*,.*,.*[;:]$/
  assert_equal [nil], Array.new(40) { "é,a,a,a,a,a,a,a,a,;a,a,a,a,a,a,a,a,"[list] }.uniq
  assert_equal "é,b,;", "a,a,a,a,a,a,a,a,a,a,a,a,\né,b,;"[list]
end

spec "a lazy or alternating loop stops at the first place that it may" do
  assert_equal ["é;a", 'a\"é'], ["é;a;;b;;"[/(.*?);;/, 1], '"a\"é"b"'[/"((?:[^"\\]|\\.)*)"/, 1]]
  assert_equal "a-é-", "a-é--->"[/(?:(?!-->).)*/]
end

spec "words in any case are tried in order, and match ligatures" do
  assert_equal %w[AB Ab aBc], (%w[ABc Abd aBc].zip([/ab|ABC/i, /abc|ab|a/i, /x|ABC|ab/i]).map { |text, words| text[words] })
  assert_equal %w[Maß ﬁn], "Maß ﬁn".scan(/mast|mass|fat|fin/i)
end

spec "a back-reference sees the group as it is after backtracking" do
  assert_equal %w[aa aab], ["aaa"[/(a+)\1/], "aab"[/(?:(aa)x|(a))\2b/]]
  assert_equal nil, "ab"[/(?:(a)x|a)\1?b\1/]
end
