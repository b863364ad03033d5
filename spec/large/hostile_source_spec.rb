require_relative "../hostile/apart"

# What comes before, in the middle and after.
NESTINGS = [
  ["(", "1", ")"], ["[", "", "]"], ["{a: ", "1", "}"], ["!", "a", ""], ["- ", "a", ""], ["", "a", ".itself"],
  ["", "1", "+1"], ["", "a", " && a"], ["", "a", " || a"], ["", "a", " if a"], ["", "a", " rescue a"], ["a = ", "1", ""],
  ["a += ", "1", ""], ["a ? a : ", "1", ""], ["", "a", "[0]"], ["", "Object", "::Object"], ["begin;", "", "end;"],
  ["if a;", "", "end;"], ["-> {", "", "}"], ["tap {", "", "}"], ["def f;", "", "end;"], ["class Object;", "", "end;"],
  ['"#{', "", '}"'], ["defined?(", "a", ")"], ["not ", "a", ""], ["Array ", "1", ""], ["1 ** ", "1", ""],
  ["[*", "a", "]"], ["", "a", "&.itself"]
].freeze

# The same, and then what comes around the whole.
INNER_NESTINGS = [
  ["(", "b", ")", "proc { |%s| }.call(1)"], ["[", "1", "]", "a in %s"],
  ["{a: ", "1", "}", "a in %s"], ["", "1", " | 1", "a in %s"], ["elsif !a;", "", "", "if !a; %s end"],
  ["", "a", ".itself", "defined?(%s)"], ["!", "a", "", "1 if %s"], ["[", "", "]", "defined?(%s)"],
  ["(", "a", ")", "1 while !%s"], ["", "a", " && a", "def g(a) = (%s); g(1)"], ["(", "@a", ")", "Class.new { def f = %s }.new"]
].freeze

def nesting_cases(outcome, depth, runner)
  (NESTINGS + INNER_NESTINGS).map do |*parts, whole|
    parts, whole = [*parts, whole], "%s" if parts.size == 2
    "#{outcome} text = format(#{"a = 1; #{whole}".dump}, nested(*#{parts.map(&:dump).join(", ").then { "[#{_1}]" }}, #{depth})); #{runner}\n"
  end.join
end

spec "nesting past the limit is refused" do
  assert_outcomes nesting_cases("SyntaxError", 200_000, "eval(text)")
end

spec "nesting within the limit runs, or finds the end of the stack" do
  runner = "attempt = proc { begin; eval(text); rescue SystemStackError; end }; attempt.(); in_fiber(&attempt); 1"
  assert_outcomes nesting_cases("1", 1_900, runner)
end

spec "long source works" do
  assert_outcomes <<~'CASES'
    200000 eval("a = 0\n" + "a += 1\n" * 200_000)
    200000 eval("[#{"1," * 200_000}]").size
    100000 eval("{#{Array.new(100_000) { "a#{_1}: 1" }.join(",")}}").size
    200000 def f(*a) = a.size; eval("f(#{"1," * 200_000})")
    1 eval(Array.new(30_000) { "a#{_1} = 1\n" }.join)
    1 eval("def f(#{Array.new(20_000) { "a#{_1}" }.join(",")}) = a0"); f(*[1] * 20_000)
    1 eval("def f(#{Array.new(20_000) { "a#{_1}: 1" }.join(",")}) = a0"); f
    1 eval("case 1\n#{"when 2 then 2\n" * 100_000}else 1 end")
    1 eval("case 1\n#{"in 2 then 2\n" * 100_000}else 1 end")
    1 eval("begin; 1\n#{"rescue TypeError\n" * 100_000}end")
    100000 eval("'a' " * 100_000).size
    100000 eval("\"#{'#{1}' * 100_000}\"").size
    100000 eval("[#{"<<A," * 100_000}]\n#{"A\n" * 100_000}").size
    1000000 eval("9" * MILLION).to_s.size
    1000000 eval(":#{"a" * MILLION}").size
    1 eval("#{nested("(", "b, c", ", d)", 60)}, e = 1")
    nil eval("\n" * 10 * MILLION)
    nil eval("# a\n" * MILLION)
    1 eval("1\n#{"# a\n" * MILLION}.itself")
    SyntaxError eval("1e#{"9" * 30}r")
    SyntaxError eval("a;" * (MUCH / 2))
    SyntaxError eval("(" + "-" * MUCH)
  CASES
end

spec "truncated and binary source is a SyntaxError" do
  assert_outcomes <<~'CASES'
    SyntaxError eval("def f(a, b = ")
    SyntaxError eval("<<A\nno end")
    SyntaxError eval("\"\\u{")
    SyntaxError eval("?\\C-\\M-")
    SyntaxError eval("=begin\n")
    SyntaxError eval("\xFF\xFE\xFD")
    SyntaxError eval("\x7FELF\2\1\1")
    SyntaxError eval("\"#{"\\M-" * MILLION}a\"")
    nil eval("\0 )")
  CASES
end
