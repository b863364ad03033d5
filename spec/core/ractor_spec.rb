require_relative "../helper"

Point = Struct.new(:x, :y)
Money = Data.define(:cents)
LIMITS = Ractor.make_shareable({ sizes: [1, 2, +"three"] })
LOOSE = [+"changes"]

module Greeting
  def greet = "hello, #{name}"
end

class Person
  include Greeting
  attr_reader :name

  def initialize(name) = @name = name
  def hash = name.hash
  def eql?(other) = name == other.name
end

def double(number) = number * 2

def echo(message) = Ractor.new { Ractor.receive }.send(message).value

def failure_of(...) = assert_raises(Ractor::RemoteError) { Ractor.new(...).join }.cause

spec "a Ractor has arguments, a name and a value" do
  ractor = Ractor.new(2, 3, name: "sum") { |a, b| a + b }
  assert_equal [5, "sum"], [ractor.value, ractor.name]
  assert ractor.join.equal?(ractor)
  assert_equal [true, false], [Ractor.main?, Ractor.new { Ractor.main? }.value]
  assert Ractor.new { Ractor.main }.value.equal?(Ractor.current)
end

spec "it sees the classes, methods and shareable constants that existed when it started" do
  assert_equal [42, "hello, Ada", "three"], Ractor.new { [double(21), Person.new("Ada").greet, LIMITS[:sizes].last] }.value
  assert_equal 4, Ractor.new { Ractor.new { double(2) }.value }.value
end

spec "it sees the libraries that were loaded, and can load more" do
  require "json"
  assert_equal ['{"a":1}', "x"], Ractor.new { require "stringio"; [{ a: 1 }.to_json, StringIO.new("x").read] }.value
end

spec "it sees what the program added to core classes" do
  Integer.class_eval { def tripled = self * 3 }
  assert_equal 9, Ractor.new { 3.tripled }.value
end

spec "messages are deep copies" do
  message = [nil, 2**80, -0.0, 1e300, :name, "made".succ.to_sym, "é", "\xFF".b, 1..2, /a(b)/i, 1/3r, 2i, Set[1], Time.at(5, in: "+09:00"),
             Point.new(1, [2]), Money.new(5), { Person.new("Ada") => 1 }.keys[0].name, Person, Encoding::BINARY, "long" * 9999]
  copy = echo(message)
  assert_equal message, copy
  refute copy[6].equal?(message[6])
  assert_equal 1, echo({ Person.new("Ada") => 1 })[Person.new("Ada")]
end

spec "cycles and shared parts survive the copy" do
  part = +"part"
  copy = echo([part, part].tap { |list| list << { list: list } })
  assert copy[0].equal?(copy[1])
  assert copy[2][:list].equal?(copy)
end

spec "a change to a long String after it is sent stays with the sender" do
  text = "a" * 100_000
  ractor = Ractor.new { [Ractor.receive, Ractor.receive].first << "c" } << text
  text.setbyte(0, 98)
  assert_equal "#{"a" * 100_000}c", (ractor << :go).value
  assert_equal "ba", text[0, 2]
end

spec "a moved object can't be used again" do
  list = [+"a"]
  assert_equal ["a"], Ractor.new { Ractor.receive }.send(list, move: true).value
  assert_raises(Ractor::MovedError) { list.size }
end

spec "what can't leave its heap is refused" do
  assert_raises(TypeError) { Ractor::Port.new << proc {} }
  assert_raises(TypeError) { Ractor::Port.new << [Thread.current] }
end

spec "ports keep order, and only their maker receives" do
  port = Ractor::Port.new
  Ractor.new(port) { |out| 3.times { |number| out << number } }
  assert_equal [0, 1, 2], Array.new(3) { port.receive }
  assert_equal Ractor::Error, failure_of(port) { |taken| taken.receive }.class
  port.close
  assert_raises(Ractor::ClosedError) { port << 1 }
  assert_raises(Ractor::ClosedError) { port.receive }
end

spec "select takes ports and Ractors" do
  quiet, busy = Ractor::Port.new, Ractor::Port.new
  Ractor.new(busy) { |out| out << :news }
  assert_equal [busy, :news], Ractor.select(quiet, busy)
  ractor = Ractor.new { :done }
  assert_equal [ractor, :done], Ractor.select(quiet, ractor)
end

spec "waiting for a message blocks only its own thread" do
  port = Ractor::Port.new
  waiter = Thread.new { port.receive }
  Thread.pass until waiter.stop?
  port << :wake
  assert_equal :wake, waiter.value
end

spec "an exception comes back as the cause of a RemoteError" do
  ractor = Ractor.new { raise IndexError, "lost" }
  error = assert_raises(Ractor::RemoteError) { ractor.value }
  assert_equal [ractor, IndexError, "lost"], [error.ractor, error.cause.class, error.cause.message]
  assert error.cause.backtrace[0].start_with?(__FILE__)
end

spec "isolation is enforced" do
  outer = 1
  $counter = 0
  assert_raises(ArgumentError, /outer variables \(outer\)/) { Ractor.new { outer } }
  assert_equal Ractor::IsolationError, failure_of { LOOSE }.class
  assert_equal Ractor::IsolationError, failure_of { $counter }.class
  assert_equal Ractor::IsolationError, failure_of { Person.instance_variable_set(:@count, 1) }.class
end

spec "make_shareable freezes all the way down" do
  original = [+"a", Person.new(+"Ada")]
  refute Ractor.shareable?(original)
  assert Ractor.shareable?(Ractor.make_shareable(original, copy: true))
  refute original.frozen?
  assert Ractor.make_shareable(original)[1].name.frozen?
end

spec "a shareable Proc can be sent" do
  offset = 10
  assert_equal 11, Ractor.new(Ractor.shareable_lambda { |number| number + offset }) { |add| add.call(1) }.value
  loose = []
  assert_raises(Ractor::IsolationError) { Ractor.shareable_proc { loose } }
end

spec "each Ractor has its own heap and local storage" do
  Ractor[:key] = 1
  GC.disable
  before = GC.count
  assert_equal [nil, true], Ractor.new { [Ractor[:key], GC.count.then { |count| GC.start || GC.count > count }] }.value
  assert_equal before, GC.count
  GC.enable
end

spec "make_shareable lets an object's own freeze let go of what can't be shared" do
  cache = Class.new { undef_method :freeze }.new
  holder = Struct.new(:lock, :cache) do
    def freeze
      self.lock = self.cache = nil
      super
    end
  end
  shared = Ractor.make_shareable([holder.new(Mutex.new, cache)])
  assert_equal [true, false], [Ractor.shareable?(shared), cache.frozen?]
end

STOP = Object.new.freeze
STATES = Ractor.make_shareable({ open: [Object.new], text: +"closed" })

spec "a shareable constant, and all that it holds, keeps its identity there and back" do
  worker = Ractor.new do
    stop, open, text, other = Ractor.receive
    [[stop.equal?(STOP), open.equal?(STATES[:open][0]), text.equal?(STATES[:text]), other == STOP], STOP, STATES]
  end
  worker << [STOP, STATES[:open][0], STATES[:text], Object.new.freeze]
  verdicts, stop, states = worker.value
  assert_equal [true, true, true, false], verdicts
  assert stop.equal?(STOP) && states.equal?(STATES)
  assert_equal [2, 1], [STATES.size, STATES[:open].size]
end

spec "a Ractor starts with the settings of the process" do
  Regexp.timeout = 2
  Thread.ignore_deadlock = true
  assert_equal [2.0, true], Ractor.new { [Regexp.timeout, Thread.ignore_deadlock] }.value
ensure
  Regexp.timeout = nil
  Thread.ignore_deadlock = false
end
