require_relative "../helper"
require "getoptlong"

def options_in(*words)
  ARGV.replace(words)
  options = GetoptLong.new(["--size", "-s", GetoptLong::REQUIRED_ARGUMENT], ["--silent", "-q", GetoptLong::NO_ARGUMENT],
                           ["--log", GetoptLong::OPTIONAL_ARGUMENT])
  options.quiet = true
  options.each.to_a
end

spec "options are reported by their first names, and operands stay" do
  assert_equal [["--silent", ""], %w[--size 1], ["--log", ""], %w[--size 2]], options_in(*%w[a -qs1 --log --siz=2 -- -q])
  assert_equal %w[a -q], ARGV
end

spec "mistakes have classes of their own" do
  assert_raises(GetoptLong::AmbiguousOption) { options_in("--si") }
  assert_raises(GetoptLong::MissingArgument, "option requires an argument -- s") { options_in("-s") }
  assert_raises(GetoptLong::NeedlessArgument) { options_in("--silent=1") }
  assert_raises(GetoptLong::InvalidOption, "invalid option -- x") { options_in("-qx") }
end
