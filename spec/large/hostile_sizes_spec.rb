require_relative "../hostile/apart"

spec "absurd sizes, widths, shifts and indexes are refused" do
  assert_outcomes <<~'CASES'
    NoMemoryError "a" * 2**40
    ArgumentError "ab" * 2**62
    NoMemoryError "a".center(2**40)
    "" String.new(capacity: 2**40)
    NoMemoryError Array.new(2**40)
    ArgumentError Array.new(2**62)
    NoMemoryError [1] * 2**40
    NoMemoryError [][2**40] = 1
    NoMemoryError [].insert(2**40, 1)
    NoMemoryError [].fill(1, 2**40, 1)
    NoMemoryError [1].values_at(0..2**40)
    NoMemoryError (a = [1] * 9999).product(a, a)
    {} Hash.new(capacity: 2**40)
    NoMemoryError GC.heap_limit = 64 << 20; 1 << 2**31
    RangeError 1 << 2**64
    ArgumentError 3**2**40
    RangeError -1[0, 2**34]
    NoMemoryError format("%2000000000d", 1)
    NoMemoryError format("%.2000000000f", 1)
    NoMemoryError [].pack("x#{2**40}")
    NoMemoryError Random.bytes(2**40)
    Errno::ERANGE Time.now.strftime("%2000000000Y")
    NoMemoryError StringIO.new.tap { _1.pos = 2**40 }.write("a")
    NoMemoryError StringIO.new.truncate(2**40)
    RegexpError Regexp.new("a{#{2**40}}")
    RegexpError Regexp.new(nested("(", "a", ")", MILLION))
    RegexpError Regexp.new("a" + "*" * 9 + "{1,2}" * MILLION)
    ArgumentError Rational("1e#{2**40}")
    0 1.round(-2**30)
  CASES
end

spec "a result that outgrows the heap is a NoMemoryError" do
  assert_outcomes <<~'CASES'
    NoMemoryError a = []; loop { a << "a" * 999 }
    NoMemoryError a = [1]; loop { a.concat(a) }
    NoMemoryError a = [1]; loop { a += a }
    NoMemoryError a = [1]; loop { a = [*a, *a, *a, *a, *a, *a, *a, *a] }
    NoMemoryError a = [1]; loop { a.push(*a) }
    NoMemoryError a = +"a"; loop { a << a }
    NoMemoryError a = "a"; loop { a = "#{a}#{a}#{a}#{a}#{a}#{a}#{a}#{a}" }
    NoMemoryError a = "a" * MUCH; a.dup.concat(*[a] * 99)
    NoMemoryError a = "a" * MUCH; a.dup.prepend(*[a] * 99)
    NoMemoryError a = "a" * MUCH; StringIO.new.write(*[a] * 99)
    NoMemoryError a = "a" * MUCH; File.join([a] * 99)
    NoMemoryError a = "a" * MUCH; Regexp.union([a] * 99)
    NoMemoryError a = "a" * MUCH; format("%s" * 99, *[a] * 99)
    NoMemoryError a = "a" * MUCH; ([a] * 99).pack("a*" * 99)
    NoMemoryError a = "a" * MUCH; a.unpack("a*@0" * 99).each { _1 << "b" }
    NoMemoryError a = "a" * MUCH; ([a] * 99).sum("")
    NoMemoryError a = "a" * MUCH; a.gsub("a", a)
    NoMemoryError a = "a" * MUCH; a.sub(a, '\0' * 99)
    NoMemoryError a = "a" * MUCH; ("\xFF" * 99).scrub(a)
    NoMemoryError a = "a" * MUCH; ("é" * 99).encode("US-ASCII", undef: :replace, replace: a)
    NoMemoryError a = [1] * (MUCH / 8); [].concat(*[a] * 99)
    NoMemoryError a = [1] * (MUCH / 8); a.zip(a, a, a)
    NoMemoryError a = [1] * (MUCH / 8); ([a] * 99).transpose
    NoMemoryError a = [1] * (MUCH / 8); ([a] * 99).flat_map(&:itself)
    NoMemoryError a = [1] * (MUCH / 8); a.values_at(*[0..] * 99)
    NoMemoryError a = [1] * (MUCH / 8); a.map(&:to_s) + a.map(&:to_s)
    NoMemoryError ("a" * MUCH).chars
    NoMemoryError ("a" * MUCH).bytes
    NoMemoryError ("a" * MUCH).codepoints
    NoMemoryError ("a" * MUCH).grapheme_clusters
    NoMemoryError ("\n" * MUCH).lines
    NoMemoryError ("a" * MUCH).split("")
    NoMemoryError ("a " * (MUCH / 2)).split
    NoMemoryError ("," * MUCH).split(",", -1)
    NoMemoryError ("a" * MUCH).scan("a")
    NoMemoryError ("a" * MUCH).unpack("C*")
    NoMemoryError ("a" * MUCH).unpack("U*")
    NoMemoryError ("a" * MUCH).unpack("w*")
    NoMemoryError ("a" * MUCH).unpack("b*")
    NoMemoryError ("\1" * 3 * MUCH).inspect
    NoMemoryError ("\1" * 3 * MUCH).dump
    NoMemoryError JSON.generate("\1" * 3 * MUCH)
    NoMemoryError ("a" * 3 * MUCH).encode("UTF-32LE")
    NoMemoryError ("a" * 3 * MUCH).tr("a", "😀")
    NoMemoryError StringIO.new("\n" * MUCH).readlines
    NoMemoryError JSON.parse("[#{"[]," * (MUCH / 5)}1]")
    NoMemoryError Marshal.load("\4\b[\4\xFF\xFF\xFF\x3F".b + "[\0" * (MUCH / 2))
    NoMemoryError (1..2**40).to_a
    NoMemoryError (1..).first(2**40)
    NoMemoryError (1..2**40).step(2).to_a
    NoMemoryError (1..2**40).to_set
    NoMemoryError [1].cycle.to_a
    NoMemoryError ("a".."zzzzzzzzzzzz").to_a
    NoMemoryError [*1..30].permutation.to_a
    NoMemoryError (0..).map { ("a" * 9999 + _1.to_s).to_sym }
    NoMemoryError a = []; loop { a << Class.new }
    NoMemoryError a = []; (0..).each { a << Regexp.new("\\p{L}" * 50 + _1.to_s) }
    NoMemoryError ("a" * 3 * MUCH).match?(/\A(a|b)*\z/)
    true a = []; begin; loop { a << Thread.new { sleep } }; rescue ThreadError, NoMemoryError; end; b = []; begin; loop { b << "a" * 999 }; rescue NoMemoryError; true; end
    true a = []; begin; loop { a << Fiber.new { Fiber.yield }.tap(&:resume) }; rescue FiberError, NoMemoryError; end; b = []; begin; loop { b << "a" * 999 }; rescue NoMemoryError; true; end
  CASES
end

spec "Marshal data that lies is refused" do
  assert_outcomes <<~'CASES'
    ArgumentError Marshal.load("\4\b[\4\xFF\xFF\xFF\x7F")
    ArgumentError Marshal.load("\4\b{\4\xFF\xFF\xFF\x7F")
    ArgumentError Marshal.load("\4\b\"\4\xFF\xFF\xFF\x7F")
    ArgumentError Marshal.load("\4\bl+\4\xFF\xFF\xFF\x7F")
    ArgumentError Marshal.load("\4\b@\4\xFF\xFF\xFF\x7F")
    ArgumentError Marshal.load("\4\b;\6")
    ArgumentError Marshal.load("\4\bo:\vString\0")
    ArgumentError Marshal.load("\4\bC:\nArray\"\0")
    TypeError Marshal.load("\4\bS:\tLink\a:\trest0:\6a0")
  CASES
end
