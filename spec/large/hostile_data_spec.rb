require_relative "../hostile/apart"

WALKS = ["a.inspect", "a.hash", "a == b", "a.eql?(b)", "Marshal.dump(a)"].freeze

spec "walking data a million deep is a SystemStackError" do
  cases = ["[i]", "{ a: i }", "Link.new(i)", "Box.new(i)"].product(WALKS).map do |wrapper, walk|
    "SystemStackError a, b = Array.new(2) { deep { |i| #{wrapper} } }; #{walk}\n"
  end
  assert_outcomes cases.join
  assert_outcomes <<~'CASES'
    SystemStackError deep { |i| Holder.new(i) }.inspect
    SystemStackError Marshal.dump(deep { |i| Holder.new(i) })
    SystemStackError deep { |i| [i] }.join
    SystemStackError deep { |i| [i] } <=> deep { |i| [i] }
    SystemStackError puts deep { |i| [i] }
    SystemStackError File.join(deep { |i| [i] })
    SystemStackError require "pp"; deep { |i| [i] }.pretty_inspect
    SystemStackError in_fiber { deep { |i| [i] }.inspect }
    SystemStackError JSON.generate(deep { |i| [i] }, max_nesting: false)
    SystemStackError JSON.parse(nested("[", "", "]", MILLION), max_nesting: false)
    SystemStackError JSON.parse(nested('{"a":', "1", "}", MILLION), max_nesting: false)
    true Ractor.new(deep { |i| [i] }) { |list| list.flatten == [nil] }.value
    true Ractor.shareable?(Ractor.make_shareable(deep { |i| Holder.new(i) }))
    JSON::NestingError JSON.generate(deep { |i| [i] })
    JSON::NestingError JSON.parse("[" * MILLION)
    SystemStackError Marshal.load("\4\b" + "[\6" * MILLION + "0")
    ArgumentError Marshal.load("\4\b" + "I" * MILLION + "0")
    SystemStackError Marshal.load("\4\b" + "I:\6a\6" * MILLION)
    [] Marshal.load("\4\b" + "e:\vKernel" * MILLION + "[\0")
  CASES
end

spec "what keeps its own stack works at any depth" do
  assert_outcomes <<~'CASES'
    [nil] deep { |i| [i] }.flatten
    true a = deep { |i| [i] }; GC.compact; a = nil; GC.start; true
    true a = deep { |i| proc { i } }; GC.start; a = nil; GC.start; true
    true e = nil; 20_000.times { e = (raise "a", cause: e rescue $!) }; e.full_message.size > 20_000
    true c = Object; 5_000.times { c = Class.new(c) }; c.new.is_a?(Kernel) && Object.send(:define_method, :f) {} && c.new.f.nil?
    SystemStackError c = Object.new; 20_000.times { c = c.singleton_class }; in_fiber { c.inspect }
    true c = Object; 20_000.times { c = Class.new(c) }; in_fiber { Object.include(Comparable); c.singleton_class.singleton_class; c.new.frozen?; true }
    true m = Object; 5_000.times { m = m.const_set(:A, Module.new) }; in_fiber { m.name.size > 1 }
    true m = top = Module.new; 5_000.times { m = m.const_set(:A, Module.new) }; in_fiber { Object.const_set(:B, top); m.name.size > 1 }
    true o = Object.new; 30_000.times { o.instance_variable_set("@a#{_1}", 1) }; in_fiber { o.dup.instance_variables.size == 30_000 }
    true b = binding; 1_000.times { b = b.eval("a = 1; binding") }; in_fiber { b.eval("a") == 1 }
  CASES
end

spec "cycles end" do
  assert_outcomes <<~'CASES'
    "[[...]]" a = []; (a << a).inspect
    true a, b = [], []; a << a; b << b; a == b && a.eql?(b) && a.hash == b.hash && (a <=> b) == 0
    true a, b = {}, {}; a[1] = a; b[1] = b; a == b && a.hash == b.hash && a <= b
    true a = {}; a[a] = a; a.rehash; a.inspect.size < 99
    true a, b = Link.new, Link.new; a.rest = a; b.rest = b; a == b && a.hash == b.hash && a.inspect.size < 99
    true a = Set[]; a << a; a.hash; a == a.dup; a.inspect.size < 99
    true a = []; a << a; b = Marshal.load(Marshal.dump(a)); b[0].equal?(b)
    ArgumentError a = []; (a << a).flatten
    ArgumentError a = []; (a << a).join
    ArgumentError a = Set[]; (a << a).flatten
    JSON::NestingError a = []; JSON.generate(a << a)
    SystemStackError a = []; JSON.generate(a << a, max_nesting: false)
    NoMemoryError def to_ary = [self.clone]; [self].flatten
    NoMemoryError a = []; (a << a << a).flatten(60)
    NoMemoryError a = ["x" * 9999]; 60.times { a = [a, a] }; a.inspect
    NoMemoryError a = ["x" * 9999]; 60.times { a = [a, a] }; a.join
    NoMemoryError a = [1] * 9999; 60.times { a = [a, a] }; a.flatten
    NoMemoryError a = ["x" * 9999]; 60.times { a = [a, a] }; JSON.generate(a)
  CASES
end
