# Awkward values, and the mischief that some of them do while a method is using them.

# Changes the values that a call was given, and collects.
module Mischief
  CHANGES = [
    proc { |value| value.clear },
    proc { |value| value.clear },
    proc { |value| value.replace(value * 40) },
    proc { |value| value.slice!(1..) },
    proc { |value| value.shift },
    proc { |value| 30.times { |key| value[key] = key.to_s } },
    proc { |value| value.force_encoding("UTF-16LE") },
    proc { |value| value.replace("é\xFF€") },
    proc { |value| value.compare_by_identity.rehash },
    proc { |value| value.string.clear },
    proc { |value| value.close },
    proc { |value| value.freeze },
    proc { |value| value.__send__(:initialize) },
    proc { |value| value.__send__(:initialize_copy, value.class.allocate) },
    proc { |value| value.instance_variables.each { |name| value.remove_instance_variable(name) } }
  ].freeze
  COLLECTIONS = [proc {}, proc {}, proc { GC.start(full_mark: false) }, proc { GC.start(full_mark: false) }, proc { GC.compact }].freeze

  class << self
    # `again` makes the call once more, from inside itself.
    def prepare(random, victims, &again)
      @random, @victims, @again = random, victims, again
      @patience = random.rand(3)
    end

    # Does nothing but once in each call, at one of its first few chances. Then answers what the block makes.
    def strike
      if (@patience -= 1) == -1
        change = @random.rand(8).zero? ? @again : CHANGES.sample(random: @random)
        @victims.each { |victim| quietly { change.call(victim) } unless Module === victim }
        COLLECTIONS.sample(random: @random).call
      end
      raise IndexError, "enough" if @patience < -200

      yield
    end

    def quietly
      yield
    rescue Exception # rubocop:disable Lint/RescueException, Lint/SuppressedException
    end
  end
end

# Converts to anything, and does mischief on the way.
class Trickster
  def initialize(number) = @number = number

  { to_int: -> { @number }, to_i: -> { @number }, to_f: -> { @number.to_f }, to_r: -> { @number.to_r },
    to_str: -> { "b" * (@number % 50) }, to_s: -> { "b" * 700 }, inspect: -> { +"é" }, to_sym: -> { :size },
    to_a: -> { [+"a", +"b"] }, to_hash: -> { { +"a" => +"b" } }, to_proc: -> { proc { self } }, hash: -> { 1 },
    :== => -> { @number.odd? }, :=== => -> { true }, eql?: -> { @number.odd? }, :<=> => -> { @number <=> 1 },
    coerce: -> { [1, @number] }, :+ => -> { self }, succ: -> { self }, call: -> { self }, size: -> { @number },
    rand: -> { 0 }, read: -> { +"\4\b0" }, write: -> { 1 }, marshal_dump: -> { [+"a"] } }.each do |name, answer|
    define_method(name) { |*| Mischief.strike { instance_exec(&answer) } }
  end

  def each = 5.times { |index| yield Mischief.strike { index.to_s } }
end

class ListTrickster < Trickster
  def to_ary = Mischief.strike { [+"a", Trickster.new(1)] }
end

class Collection
  include Enumerable

  def each = [[], [1], [+"a", 2], [Trickster.new(1)]].each { |values| yield(*values) }
end

Pair = Struct.new(:left, :right)
Amount = Data.define(:left)

def tricksters = Array.new(12) { |number| Trickster.new(number) }
def words = Array.new(90) { |number| "word #{number}" }

# Each makes a fresh value.
AWKWARD = [
  *[nil, true, false, :size, :a, :@a, :A, :é, :"", :+, Encoding::BINARY, Encoding::UTF_16LE, Encoding::UTF_7, Encoding::EUC_JP,
    0, 1, 2, 3, -1, -2, 7, 36, 64, 255, 1000, 0xD800, 0x110000, 2**31 - 1, -2**31, 2**32, 2**62 - 1, -2**62, 2**63 - 1, -2**63,
    2**64, -10**30, 0.0, -0.0, 0.5, -2.5, 1e18, 1e308, 5e-324, Float::NAN, Float::INFINITY, -Float::INFINITY, 1/3r, -2**70/3r,
    1i, Complex(Float::NAN, 2**64), 0..1, 1...-1, 2..0, (1..), (..3), nil..nil, -2**63..2**63 - 1, 0..2**62, 2**63 - 1..2**63 - 1,
    0.5..2.5, -Float::MAX..Float::MAX, "a".."e", //, /(?<m>a)|(?<n>é)/, /\b|./m, /\xFF/n, /(?<=a)\K/].map { |value| -> { value } },
  *["", "a", "b", "abc def\n", "a-z", "^", "12", "-1.5e3", "%s %d", "\\0\\1\\k<n>", "UTF-16LE", "é", "aé€😀" * 60, "ab" * 400, "\0",
    "\xFF", "a\xE3\x81", "\xFFa".b, "ab".encode("UTF-16LE"), "abc".dup.force_encoding("UTF-32BE"), "あa".encode("Shift_JIS"),
    "a".dup.force_encoding("UTF-16"), "\xA4".dup.force_encoding("EUC-JP")].map { |text| -> { text.dup } },
  *[0, 1, 2, 5, -1, 80, 2**62].flat_map { |number| [-> { Trickster.new(number) }] * 2 },
  -> { ListTrickster.new(1) }, -> { Trickster.new(0)..Trickster.new(2) }, -> { Object.new }, -> { BasicObject.new },
  -> { [] }, -> { [3, 1, 2] }, -> { [[1, +"a"], [2, +"b"]] }, -> { words }, -> { tricksters }, -> { words.concat(tricksters).reverse },
  -> { [ListTrickster.new(1), ListTrickster.new(2), [1]] }, -> { [1].tap { |list| list << list } }, -> { [nil, 1.5, 2**64, :a] },
  -> { {} }, -> { { a: 1, b: +"c" } }, -> { words.to_h { |word| [word, word] } }, -> { tricksters.to_h { |key| [key, key] } },
  -> { Hash.new { Mischief.strike { +"a" } } }, -> { { +"a" => Trickster.new(1) }.compare_by_identity },
  -> { Set[1, 2] }, -> { tricksters.to_set }, -> { Pair.new(1, Trickster.new(1)) }, -> { Amount.new(Trickster.new(1)) },
  -> { Collection.new }, -> { words.each }, -> { Collection.new.lazy }, -> { 1.step(9, 2) }, -> { (-1..0) % -2**63 },
  -> { [1].each + [2] }, -> { Enumerator.product([1], [2]) }, -> { Enumerator::Yielder.new { 1 } },
  -> { proc { Mischief.strike { 1 } } }, -> { ->(a, b = 1, *c, d: 1) { [a, b, c, d] } }, -> { :size.to_proc },
  -> { words.method(:push) }, -> { Array.instance_method(:first) }, -> { Kernel.instance_method(:dup) }, -> { binding },
  -> { Class.new }, -> { Module.new }, -> { Class.new(String) { attr_accessor :a } }, -> { Object.new.singleton_class },
  -> { Class.allocate }, -> { Class.new(Pair) }, -> { Class.new(Amount) }, -> { Class.new(RuntimeError) },
  -> { Module.new { break refine(Class.new) { def a = 1 } } },
  -> { RuntimeError.new(Trickster.new(1)) }, -> { Integer("a") rescue $! }, -> { nil.a rescue $! }, -> { caller_locations(0)[0] },
  -> { "aé€".match(/(?<n>é)(?<m>x)?/) }, -> { Regexp.new("a") }, -> { Random.new(1) }, -> { Time.at(0, in: "+09:00") }, -> { Time.at(2**55) },
  -> { Fiber.new { Fiber.yield } }, -> { Fiber.new { Fiber.yield }.tap(&:resume) }, -> { Thread.new { 1 } }, -> { Thread.new { 1 }.join },
  -> { Mutex.new }, -> { Queue.new([1, 2]) }, -> { SizedQueue.new(2) }, -> { Encoding::Converter.new("UTF-8", "UTF-16LE") },
  -> { ObjectSpace::WeakMap.new.tap { |map| words.each { |word| map[word] = word } } },
  -> { ObjectSpace::WeakKeyMap.new.tap { |map| tricksters.each { |key| map[key] = 1 } } },
  -> { StringIO.new("aé\nb\n" * 200).tap(&:getc) }, -> { StringIO.new.tap { |io| io.pos = 2**63 - 1 } },
  -> { StringScanner.new("aé b" * 200).tap { |scanner| scanner.scan(/(?<n>a)./) } }, -> { Digest::SHA256.new }, -> { JSON::State.new }
].freeze

KEYWORDS = %i[random chomp encoding capacity half exception offset buffer by to step in timeout freeze invalid undef
              replace fallback xml keyword_init max_nesting indent object_class cause storage].freeze
