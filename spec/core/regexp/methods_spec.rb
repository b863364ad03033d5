require_relative "../../examples"

spec "a Regexp tells how it was made" do
  gives([true, false, true]) { [/a/i.casefold?, /a/.fixed_encoding?, /é/.fixed_encoding?] }
  gives(["/a./m", "a\\.b", nil]) { [Regexp.compile("a.", Regexp::MULTILINE).inspect, Regexp.quote("a.b"), Regexp.try_convert("a")] }
  gives("a\\.|(?-mix:b)") { Regexp.union("a.", /b/).source }
  gives([true, false]) { [Regexp.linear_time?(/abc/), Regexp.linear_time?(/(a)\1/)] }
  gives(5.0) { (Regexp.timeout = 5) && Regexp.timeout.tap { Regexp.timeout = nil } }
  gives("b") { "ab" =~ /b/ && Regexp.last_match(0) }
end

spec "a match knows its parts and what is around them" do
  gives([2, 3, 1]) { /(b)(x)?/.match("ébc").then { |found| [found.bytebegin(0), found.byteend(0), found.match_length(1)] } }
  gives(["a", ["b", nil], "c"]) { /(b)(x)?/.match("abc").then { |found| [found.pre_match, found.captures, found.post_match] } }
  gives({ "x" => "b" }) { /(?<x>b)/.match("abc").named_captures }
end
