require_relative "../../scratch"

# What follows the first line of the report of the error that a file raises.
def shown_for(code, **options)
  in_scratch_folder("code.rb" => code) do
    assert_raises(StandardError) { load "./code.rb" }.detailed_message(did_you_mean: false, **options).lines(chomp: true).drop(2)
  end
end

def assert_marks(marked, code)
  text, marks = shown_for(code)
  assert_equal marked, text[marks.index("^"), marks.count("^")]
end

spec "a NameError underlines the name" do
  assert_equal ["x = [nil]; x[0][:a][:b]", "               ^^^^"], shown_for("x = [nil]; x[0][:a][:b]")
  {
    "nil.absent(1)" => ".absent", "1&.absent" => "&.absent", "1 + absent" => "absent", "[1]\n  .absent\n  .size" => ".absent",
    "nil + 1" => "+", "x = nil; x += 1" => "+", "-nil" => "-", "nil.a = 1" => ".a =", "nil[[1], 2] = 3" => "[[1], 2] =",
    "Math::Absent::Inner" => "::Absent", "p Absent" => "Absent", '"é".absent' => ".absent", "\"\#{nil.absent}\"" => ".absent"
  }.each { |code, marked| assert_marks marked, code }
end

spec "a TypeError or an ArgumentError underlines the arguments" do
  {
    "1 + nil + 2" => "nil", "1 + [1].map { 2 } # no" => "[1].map { 2 }", "1 < (nil) && 3" => "(nil)", "1 +\n  nil" => "nil",
    '[]["a"]' => '"a"', '[1].first("a".dup())' => '"a".dup()', 'Integer "x" if true' => '"x"', "[1].each_slice 0 do end" => "0",
    'raise ArgumentError, "no"' => 'ArgumentError, "no"', "x = 1; x += nil" => "nil"
  }.each { |code, marked| assert_marks marked, code }
end

spec "arguments that don't fit show the call and the definition" do
  expected = ["    caller: ./code.rb:2", "    | pair(1)", "      ^^^^", "    callee: ./code.rb:1", "    | def pair(a, b) = a", "          ^^^^"]
  assert_equal expected, shown_for("def pair(a, b) = a\npair(1)")
  assert_equal ["    caller: ./code.rb:1", '    | "a".center', "         ^^^^^^^"], shown_for('"a".center')
end

spec "nothing is underlined for other errors, for eval, or on request" do
  assert_equal [], shown_for("1 / 0")
  assert_equal [], shown_for("eval 'nil.absent'")
  assert_equal [], shown_for("nil.absent", error_highlight: false)
end

spec "a long line is cut, and control characters don't reach the terminal" do
  text, marks = shown_for("'#{"a" * 5000}\e'.absent")
  assert text.size < 500 && text.start_with?("...") && !text.include?("\e")
  assert_equal ".absent", text[marks.index("^")..]
end
