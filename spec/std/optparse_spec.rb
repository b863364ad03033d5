require_relative "../helper"
require "optparse"

PARSER = OptionParser.new("Usage: tool [options] FILE") do |parser|
  parser.on("-v", "--[no-]verbose", "Say more")
  parser.on("-n", "--count N", Integer, "How many")
  parser.on("--colour[=WHEN]", %i[always never])
  parser.on("-t", "--tags A,B", Array)
end

def options_in(*words) = {}.then { |found| [PARSER.parse(words, into: found), found] }

spec "options cluster, abbreviate, convert, and mix with operands" do
  assert_equal [%w[a b], { verbose: true, count: 16 }], options_in("a", "-vn0x10", "b")
  assert_equal [%w[-v], { verbose: false, colour: :never, tags: %w[x y] }], options_in(*%w[--no-verb --col=n -t x,y -- -v])
end

spec "mistakes name the words at fault" do
  assert_raises(OptionParser::InvalidOption, "invalid option: -z") { options_in("-z") }
  assert_raises(OptionParser::MissingArgument, "missing argument: --count") { options_in("--count") }
  assert_raises(OptionParser::InvalidArgument, "invalid argument: -n many") { options_in("-n", "many") }
  assert_raises(OptionParser::AmbiguousOption, /\Aambiguous option: --co/) { options_in("--co") }
end

spec "order stops at the first operand" do
  assert_equal %w[run -n], PARSER.order(%w[-v run -n])
end

spec "the help lines up" do
  assert_equal <<~TEXT, PARSER.help
    Usage: tool [options] FILE
        -v, --[no-]verbose               Say more
        -n, --count N                    How many
            --colour[=WHEN]
        -t, --tags A,B
  TEXT
end
