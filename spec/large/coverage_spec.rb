require_relative "../helper"
require_relative "../core_methods"

# Operators are left out, since a search can't tell which class's is meant.
def untested(methods, text)
  names = (text.scan(/[A-Za-z_]\w*[?!]?/) + text.scan(/([a-z_]\w*) ?=/).map { |(name)| "#{name}=" }).to_set
  methods.select { |_, name| name.match?(/\A\w/) && !names.include?(name.to_s) }.map { |pair| CoreMethods.label(*pair) }
end

spec "a method that no test names is listed" do
  assert_equal ["Array#pop"], untested([[Array, :pop], [Array, :push]], "[].push(1)")
end

spec "each public core method is named in a test" do
  methods = CoreMethods.all
  tests = Dir["#{__dir__}/../**/*_spec.rb", "#{__dir__}/../../tests/repl/*.rs"]
  assert_equal [], untested(methods, tests.map { |path| File.binread(path) }.join)
end
