require_relative "../helper"
require "strscan"

spec "a scanner moves only when it matches" do
  scanner = StringScanner.new("é = 42;")
  assert_equal [nil, "é", 3, "4"], [scanner.scan(/\d/), scanner.getch, scanner.skip(" = "), scanner.check(/\d/)]
  assert_equal [42, 7, 6, ";"], [scanner.scan_integer, scanner.pos, scanner.charpos, scanner.rest]
  assert_equal "42;", scanner.unscan.rest
end

spec "a search gives what it passed, and remembers the groups" do
  scanner = StringScanner.new("x key=value y")
  assert_equal "x key=value", scanner.scan_until(/(?<name>\w+)=(?<text>\w+)/)
  assert_equal ["x ", "key", %w[key value], " y"], [scanner.pre_match, scanner[:name], scanner.captures, scanner.post_match]
end

spec "anchors are at the position, unless they are fixed" do
  results = [false, true].map { |fixed_anchor| StringScanner.new("ab", fixed_anchor:).tap(&:getch).scan(/\Ab/) }
  assert_equal ["b", nil], results
end

spec "a String that shrinks is not read past its end" do
  scanner = StringScanner.new(+"abcdef")
  scanner.scan(/a(b)c(d)/)
  scanner.string.slice!(2..)
  assert_equal ["ab", nil, nil, "", true], [scanner.matched, scanner[2], scanner.scan(/e/), scanner.rest, scanner.eos?]
end
