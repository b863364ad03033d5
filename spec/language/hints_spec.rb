require_relative "../helper"

# The number of the line that the hint points at, and its words.
def hint_for(code)
  message = assert_raises(SyntaxError) { eval(code, Object.new.instance_eval { binding }, "slip.rb") }.message
  advice = message[/^hint: (.*)/, 1]
  advice && [message.scan(/^[> ] (\d+) \|/).last.first.to_i, advice]
end

def assert_hint(line, words, code)
  found_line, advice = hint_for(code)
  assert found_line == line && advice.include?(words), "#{code.inspect} gave #{[found_line, advice].inspect}"
end

spec "a hint shows the line that has the slip" do
  error = assert_raises(SyntaxError) { eval("h = {\n  a: 1\n  b: 2\n}", binding, "slip.rb") }
  assert_equal <<~TEXT.chomp, error.message
    slip.rb:3:3: syntax error: unexpected label 'b:'; expected a `}` to close the `{` on line 1
    > 3 |   b: 2
        |   ^~
    hint: a comma may be missing on line 2
      2 |   a: 1
        |       ^
  TEXT
end

spec "missing commas" do
  assert_hint 2, "comma", "{\n  a: 1 # one\n  b: 2\n  c: 3\n}"
  assert_hint 1, "comma", '{ "a" => "x" "b" => 2 }'
  assert_hint 2, "comma", "[\n  { a: 1 }\n  { a: 2 }\n]"
  assert_hint 1, "comma", "def f(a b) end"
  assert_hint 1, "comma", "attr_reader :a :b"
end

spec "quotes" do
  assert_hint 1, 'closing "', "puts \"hello\nx = 1\nputs \"bye\""
  assert_hint 2, 'closing "', "def f(name)\n  puts(\"hello \#{name})\n  puts \"bye\"\nend"
  assert_hint 3, "closing '", "sql = 'select\n  1'\nname = 'bob\nputs name\nputs 'a'"
  assert_hint 1, 'closing "', "describe \"a do\n  it \"b\" do\n  end\nend"
  assert_hint 1, 'closing "', "open(path, \"rb, mode) do\n  puts \"b\"\nend"
  assert_hint 1, "ends the string", "puts 'it's here'"
  assert_hint 1, "ends the string", 'puts "say "hi" now"'
  assert_hint 1, "may lack its `}`", "puts \"a \#{x\"\nputs \"b\""
end

spec "a forgotten do" do
  assert_hint 1, "`do`", "[1].each |x|\n  puts x\nend"
  assert_hint 2, "`do`", "def f\n  h.each |k, v|\n    puts k\n  end\nend"
  assert_hint 3, "`do`", "class A\n  def f\n    loop\n      puts 1\n    end\n  end\n\n  def g\n  end\nend"
  assert_hint 1, "closing `|`", "[1].each do |x\n  puts x\nend"
end

spec "an end too few or too many" do
  assert_hint 2, "the `if` on line 2 may lack its own", "def f\n  if a\n    b\nend\n"
  assert_hint 6, "the `if` on line 6", "def f\n  list\n    .map do |x|\n    x\n  end\n  if a\n    b\nend\n"
  assert_hint 5, "too many", "class A\n  def f\n    if x\n    end\n    end\n  end\n\n  def g\n  end\nend"
  assert_hint 4, "too many", "def f\n  return 1 if x\n    g\n  end\nend"
  assert_hint 2, "the `def` on line 2", "class A\n  def f\n    1\n\n  class B\n  end\nend"
  assert_hint 4, "too many", "if a\n  if b\n  end\n  end\nelse\n  1\nend"
  assert_hint 3, "too many", "def f\nend\nend"
  assert_hint 3, "`elsif`", "if a\n  1\nelse if b\n  2\nelse if c\n  3\nend"
end

spec "habits from other languages" do
  assert_hint 3, "`+= 1`", "x = 0\nwhile x < 3\n  x++\nend"
  assert_hint 1, "`-= 1`", "@n--\nputs @n"
  assert_hint 1, "`#`", "x = 1 // one two"
  assert_hint 1, "`:`", "if x > 1:\n  puts x"
  assert_hint 1, "`{`", "if (x) {\n  puts x\n}"
  assert_hint 1, "`{`", "def f(a) {\n  1\n}"
  assert_hint 1, "`{`", "class A {\n}"
  assert_hint 1, "`!=`", "p(a !== b)"
end

spec "Ruby's own traps" do
  assert_hint 1, "opens a block", "puts {a: 1}"
  assert_hint 1, "remove the space", "add (1, 2)"
  assert_hint 1, "`key => value`", "h = {a : 1}"
  assert_hint 1, "`key => value`", 'h = {"a" = 1}'
  assert_hint 2, "ends in `,`", "def f\n  puts 1,\nend"
end

spec "a repair that would not help, or not be what was meant, is not suggested" do
  ["f(1\nputs 2", "class A\n  def f\n    g(1\n  end\nend", "x = 5 y = 6", "if a\n  1\nelse if b\n  2\nend\nend\n)", "s = 'a\nb'\n1 1 +* 2"].each do |code|
    assert_equal nil, hint_for(code)
  end
end
