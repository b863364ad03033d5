require_relative "../helper"
require "yaml"

def doubling(levels) = "a0: &a0 [x, x]\n#{(1..levels).map { |n| "a#{n}: &a#{n} [*a#{n - 1}, *a#{n - 1}]\n" }.join}"

spec "aliases share, so a bomb is small unless it is a key" do
  loaded = YAML.load(doubling(80), aliases: true)
  assert loaded["a80"][0].equal?(loaded["a79"])
  assert YAML.dump(loaded).size < 5_000
  assert_raises(Psych::BadAlias, /key or merge at line 82 column 3/) { YAML.load("#{doubling(80)}? *a80\n: 1\n", aliases: true) }
  assert_raises(Psych::BadAlias) { YAML.unsafe_load("#{doubling(80)}b: !!omap [*a80 : 1]\n") }
  assert_raises(Psych::BadAlias) { YAML.unsafe_load("--- &all\n#{doubling(80)}b: {*all : 1}\n") }
end

spec "merging the same mapping without end is an error" do
  base = "a: &a {#{(1..5_000).map { |n| "k#{n}: 1" }.join(", ")}}\n"
  assert_equal 5_000, YAML.load("#{base}b: {<<: [*a, *a]}", aliases: true)["b"].size
  assert_raises(Psych::BadAlias, /merge at line 2/) { YAML.load("#{base}b: {<<: [#{"*a, " * 5_000}]}", aliases: true) }
end

spec "deep nesting is an error" do
  assert_equal [], YAML.load(("[" * 2_000) + ("]" * 2_000)).flatten
  ["[" * 1_000_000, "{a: " * 300_000, "- " * 500_000, "!a [" * 100_000, "[!a, " * 100_000].each do |text|
    assert_raises(Psych::SyntaxError, /nested too deeply at line 1/) { YAML.load(text) }
  end
  assert_raises(SystemStackError) { YAML.dump(3_000_000.times.inject([]) { |inner, _| [inner] }) }
end
