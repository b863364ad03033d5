require_relative "../helper"
require "stringio"

# The warnings that `source` gives, without their places.
def warnings_of(source, verbose: true, **categories)
  before = [$stderr, $VERBOSE, Warning.categories.to_h { [it, Warning[it]] }]
  $stderr, $VERBOSE = StringIO.new, verbose
  categories.each { |name, is_on| Warning[name] = is_on }
  Class.new.class_eval(source, "sample.rb")
  $stderr.string.lines(chomp: true).map { it.sub(/\A\S+ warning: /, "") }
ensure
  $stderr, $VERBOSE, categories = before
  categories.each { |name, is_on| Warning[name] = is_on }
end

LITERAL = "literal string will be frozen in the future".freeze

spec "the first change to a literal is deprecated" do
  ["s = 'a'; s << 'b' << 'c'", "'a'.clone.upcase!", "'a'.singleton_class", "class << 'a'; end", "%w[a][0].clear",
   "'a'.instance_variable_set(:@a, 1)", "'a'.force_encoding('binary')"].each do |source|
    assert_equal [LITERAL], warnings_of(source, deprecated: true)
    assert_equal [], warnings_of(source, deprecated: false)
  end
  assert_equal ["string returned by :a.to_s will be frozen in the future"], warnings_of(":a.to_s << 'b'", deprecated: true)
end

spec "other Strings change quietly" do
  ["'a'.dup << 'b'", "+'a' << 'b'", "s = 'a'; +s << 'b'", "\"\#{1}\" << 'b'", "String.new('a') << 'b'", "1.to_s << 'b'",
   "# frozen_string_literal: false\n'a' << 'b'", "('a'.freeze << 'b' rescue nil)"].each do |source|
    assert_equal [], warnings_of(source, deprecated: true)
  end
end

spec "+@ copies a literal only until that is changed" do
  text = "a"
  refute (+text).equal?(text)
  text << "b"
  assert (+text).equal?(text)
end

spec "a hook that freezes a literal as it is about to change stops the change" do
  text = "a"
  Warning.singleton_class.define_method(:warn) { |*, **| text.freeze }
  Warning[:deprecated] = true
  assert_raises(FrozenError) { text << "b" }
ensure
  Warning[:deprecated] = false
  Warning.singleton_class.remove_method(:warn)
end

spec "a block for a method that can't use it is reported once" do
  source = "def plain = block_given?; 2.times { new.plain {} }; new.plain {}"
  assert_equal ["the block passed to 'plain' defined at sample.rb:1 may be ignored"], warnings_of(source)
  assert_equal [], warnings_of(source, verbose: false)
  ["def a = tap { yield }", "def a(&) = 1", "def a(...) = 1", "def a = defined?(super)"].each do |definition|
    assert_equal [], warnings_of("#{definition}; new.a {}")
  end
end

spec "a namesake that uses its block excuses a method, unless the warning is strict" do
  source = "$user = Class.new { def visit_all = yield }; def visit_all = 1; new.visit_all {}"
  assert_equal [], warnings_of(source)
  assert_equal 1, warnings_of(source, verbose: false, strict_unused_block: true).size
end

spec "reading a global that was never assigned is reported" do
  assert_equal ["global variable '$never' not initialized"] * 2, warnings_of("2.times { String($never) }")
  assert_equal [], warnings_of("$later ||= 1; [$later, defined?($never), $;, $,, $~, $_, $!, $@, $-i, $-0, $?]")
  assert_equal ["variable $= is no longer effective; ignored"], warnings_of("$= = 1", deprecated: true)
end

spec "statements that do nothing are reported" do
  names = { "1" => "a literal", "a" => "a variable", "a + 1" => "+", "-a" => "-@", "Array" => "a constant",
            "nil" => "nil", "a..2" => "..", "defined?(a)" => "defined?" }
  names.each do |source, name|
    assert_equal ["possibly useless use of #{name} in void context"], warnings_of("a = 1; #{source}; a")
  end
  assert_equal [], warnings_of("a = 1; (a); a.+(1); a << 1; a += 1; a")
  assert_equal ["statement not reached"], warnings_of("def a; return; 1; end")
end

spec "a defined? whose answer is unused runs nothing" do
  assert_equal 0, eval("runs = 0; defined?((runs += 1).abs); runs", binding, __FILE__, __LINE__)
end

spec "a magic comment after code is reported" do
  expected = ["'frozen_string_literal' is ignored after any tokens"]
  assert_equal expected, warnings_of("a = 1\n# frozen_string_literal: true\na")
end

spec "redefining an inlined method is reported as slow" do
  source = "::Integer.alias_method(:old_xor, :^); ::Integer.define_method(:^) { |other| old_xor(other) }"
  expected = ["Redefining 'Integer#^' disables interpreter and JIT optimizations"]
  assert_equal expected, warnings_of(source, verbose: false, performance: true)
end
