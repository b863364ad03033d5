require_relative "../hostile/apart"

spec "runaway recursion is a SystemStackError, whatever it goes through" do
  assert_outcomes <<~'CASES'
    SystemStackError def f = f; f
    SystemStackError f = proc { f.() }; f.()
    SystemStackError def f = 1.times { f }; f
    SystemStackError define_singleton_method(:f) { f }; f
    SystemStackError def method_missing(*) = nothing; nothing
    SystemStackError def respond_to_missing?(*) = respond_to?(:nothing); respond_to?(:nothing)
    SystemStackError def Object.const_missing(_) = Nothing; Nothing
    SystemStackError class Holder; def to_s = "#{self}"; end; Holder.new(1).to_s
    SystemStackError class Holder; def inspect = [self].inspect; end; Holder.new(1).inspect
    SystemStackError def hash = { self => 1 }; hash
    SystemStackError def coerce(_) = 1 + self; coerce(1)
    SystemStackError def f = eval("f"); f
    SystemStackError def f = instance_eval { f }; f
    SystemStackError def f; f; ensure 1; end; f
    SystemStackError class Holder; def initialize = Holder.new; end; Holder.new
    SystemStackError class Holder; def self.inherited(_) = Class.new(self); end; Class.new(Holder)
    SystemStackError def f = "a".gsub(/a/) { f }; f
    SystemStackError def f = [2, 1].sort_by { f }; f
    SystemStackError def f = f; in_fiber { f }
    SystemStackError def f = f; Thread.new { f }.join
    SystemStackError e = Enumerator.new { |y| e.each { y << 1 } }; e.next
    FiberError|NoMemoryError def f = in_fiber { f }; f
    FiberError|NoMemoryError def f = Enumerator.new { f }.next; f
    ThreadError|NoMemoryError def f = Thread.new { f }.join; f
  CASES
end

spec "so is recursion among native methods alone" do
  assert_outcomes <<~'CASES'
    SystemStackError send(*[:send] * MILLION, :itself)
    SystemStackError class Holder; alias to_s display; end; Holder.new(1).to_s
    Set[1] class Array; alias each to_set; end; [1].each
    SystemStackError deep { |i| (i || method(:itself)).method(:call) }.call
    SystemStackError (1..100_000).reduce(proc {}) { |inner, _| inner >> :itself.to_proc }.call
    SystemStackError deep { |i| (i || [1]).each_entry }.to_a
    SystemStackError e = [1].lazy; 100_000.times { e = e.map { 1 } }; e.first
    SystemStackError class Holder; include Comparable; alias <=> <; end; Holder.new(1) < 1
    SystemStackError class Holder; alias method_missing send; end; Holder.new(1).nothing
  CASES
end

spec "native work that needs stack is safe at the end of it" do
  assert_outcomes <<~'CASES'
    1 in_fiber { at_stack_end { eval(nested("(", "1", ")", 500)) } }
    1 in_fiber { at_stack_end { Regexp.new(nested("(", "a", ")", 47)).match("a").to_s.size } }
    1 in_fiber { at_stack_end { Regexp.new(nested("[", "a", "]", 47)).match("a").to_s.size } }
    1 in_fiber { at_stack_end { Regexp.new("a" + "{1,1}+" * 15).match("a").to_s.size } }
    true in_fiber { at_stack_end { (7**200_000).to_s.to_i.positive? } }
    true in_fiber { at_stack_end { GC.compact; true } }
    true in_fiber { at_stack_end { require "optparse"; true } }
  CASES
end
