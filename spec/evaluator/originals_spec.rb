require_relative "../helper"

spec "a core method ignores what a subclass overrides" do
  loose = Class.new(Hash) { def fetch(key) = fetch_values(key).first }
  fiscal = Class.new(Time) { def year = super + 1 }
  assert_equal 1, loose[a: 1].fetch(:a)
  assert_equal [2021, 2020], [fiscal.utc(2020).year, fiscal.utc(2020).to_a[5]]
end

spec "a core method still sends the messages of a protocol" do
  backwards = Class.new(Array) { def each(&block) = reverse_each(&block) }
  assert_equal [[2, 1]], backwards[1, 2].each_slice(2).to_a
  assert_equal [2, 1], backwards[1, 2].each_entry.to_a
end

spec "a core method keeps working once what it calls is replaced, removed or hidden" do
  curried = -> { ->(a, b) { a + b }.curry[1][2] }
  assert_equal 3, curried.call
  Object.define_method(:proc) { |job| job }
  Object.define_method(:lambda) { |job| job }
  assert_equal 3, curried.call
  Array.remove_method(:index)
  Array.__send__(:private, :take)
  assert_equal([1], [1, 2].take_while { |n| n < 2 })
end

spec "a core method keeps its classes when the program replaces their constants" do
  real = Object.__send__(:remove_const, :Rational)
  Object.const_set(:Rational, Class.new)
  assert_equal real, Time.at(1.5).round(1).subsec.class
end

spec "a helper can't be seen or called, and a program's method of its name is another method" do
  refute Enumerator.private_method_defined?(:advance)
  assert_raises(NoMethodError) { [1].each.__send__(:advance) }
  Enumerator.define_method(:advance) { :mine }
  assert_equal([1, :mine], [1].each.then { |steps| [steps.next, steps.advance] })
end

spec "the primitives can't be found" do
  assert_equal [], ObjectSpace.each_object(Module).map(&:inspect).grep(/Primitive/)
  assert_equal [], Object.subclasses.map(&:inspect).grep(/Primitive/)
end

spec "a shortcut shows as Enumerable's method" do
  assert_equal Enumerable, {}.method(:map).owner
  assert_equal([%w[Hash#each Enumerable#map]], { a: 1 }.map { caller_locations(1, 2).map(&:label) })
end

spec "a signal waits until a core file has loaded" do
  seen = nil
  trap(:USR1) { seen = Encoding::Converter.method_defined?(:convert) }
  Module.prepend(Module.new { def const_added(name) = (Process.kill(:USR1, $$) if name == :PARTIAL_INPUT) })
  assert_equal "Encoding::Converter", Encoding::Converter.name
  Thread.pass
  assert seen
end

spec "a Range compares its ends as their class says" do
  Time.prepend(Module.new { def <=>(_) = 0 })
  assert (Time.at(0)..Time.at(1)).overlap?(Time.at(5)..Time.at(6))
end
