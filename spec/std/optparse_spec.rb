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

def values_for(description, *words)
  values = []
  OptionParser.new { |parser| parser.on(*description) { |value = :default| values << value } }.parse(words)
  values
end

spec "an argument that is left out gives the block's default, and a negatable switch says whether it is on" do
  assert_equal [:default, "x"], values_for(["--log [FILE]"], "--log", "--log", "x")
  assert_equal [true, "3", false], values_for(["--[no-]stop[=N]"], "--stop", "--stop=3", "--no-stop")
end

spec "choices come from a Set, or are compared after conversion" do
  assert_equal %w[json], values_for(["--format NAME", Set["csv", "json"]], "--format=js")
  assert_equal [2], values_for(["--level N", Integer, [1, 2]], "--level=2")
  assert_raises(OptionParser::InvalidArgument, "invalid argument: --level=4") { values_for(["--level N", Integer, 1..3], "--level=4") }
end

spec "an optional argument that doesn't fit is read as more options" do
  assert_equal [:default, 3], values_for(["-i[N]", Integer], "-ii3")
end

spec "exact refuses abbreviations, and without raise_unknown parsing stops at a stranger" do
  assert_raises(OptionParser::InvalidOption) { PARSER.parse(%w[--verb], exact: true) }
  parser = OptionParser.new { it.on("-a") }
  parser.raise_unknown = false
  assert_equal %w[x --other -a], parser.parse(%w[-a x --other -a])
end

spec "a program can alias and remove switches through the tables" do
  parser = OptionParser.new { it.on("--name NAME") }
  parser.top.long["title"] = parser.top.long["name"]
  parser.base.long.delete("version")
  assert_equal({ name: "x" }, {}.tap { parser.parse(%w[--title x], into: it) })
  assert_raises(OptionParser::InvalidOption) { parser.parse(%w[--version]) }
end

spec "a subclass may have methods and constants of any name" do
  subclass = Class.new(OptionParser) { def read_option(*) = raise("ours") }
  assert_equal %w[x], subclass.new { it.on("-a") }.parse(%w[-a x])
end

spec "it completes names and values for a shell" do
  parser = OptionParser.new { it.on("--mode=M", %w[fast fair slow], "Costs $5").on("--more") }
  assert_equal [%w[--mode= --more], %w[fast fair]], [parser.candidate("--mo"), parser.candidate("--mode=fa")]
  assert parser.compsys(+"", "tool").include?('"--mode[Costs \\$5]"')
end

spec "more kinds of argument and of parser are in files of their own" do
  %w[date uri kwargs ac].each { require "optparse/#{it}" }
  assert_equal [Date.new(2020, 1, 2)], values_for(["--on DAY", Date], "--on=2020-01-02")
  assert_equal "/a", values_for(["--at URI", URI], "--at=file:///a").first.path
  parser = OptionParser::AC.new
  found = parser.define_by_keywords({}, ->(port: 1) { port }, port: Integer)
  parser.ac_arg_enable("gui", "A window") { found[:gui] = it }
  parser.parse(%w[--port=80 --disable-gui])
  assert_equal({ port: 80, gui: false }, found)
end

spec "names that are too wide get a line of their own" do
  parser = OptionParser.new("", 12, "") { it.on("-a", "--rather-too-long", "First", "Second") }
  assert_equal ["-a           First\n", "    --rather-too-long\n", "             Second\n"], parser.summarize
end

spec "any list can complete words" do
  list = ["apple", :berry, ["cherry", 1, 2]].extend(OptionParser::Completion)
  assert_equal([%w[a apple], ["b", :berry], ["c", 1, 2], nil], %w[a b c d].map { |word| list.complete(word) })
  assert_equal [[:berry, [:berry], "berry"]], list.candidate("b")
end
