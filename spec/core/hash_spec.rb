require_relative "../helper"

spec "inspect uses labels for Symbols that can be written as one" do
  assert_equal '{a: 1, b?: 2, "c=": 3, "d e": 4, "f" => 5}', { a: 1, b?: 2, "c=": 3, "d e": 4, "f" => 5 }.inspect
end

spec "a default Proc is given the Hash and the key" do
  squares = Hash.new { |hash, key| hash[key] = key * key }
  assert_equal [9, nil], [squares[3], squares.fetch(4, nil)]
  assert_equal({ 3 => 9 }, squares)
end

spec "a missing key is reported with the Hash" do
  hash = { a: 1 }
  error = assert_raises(KeyError, 'key not found: "b"') { hash.fetch("b") }
  assert_equal [hash, "b"], [error.receiver, error.key]
end

spec "keys can be deleted during iteration, but not added" do
  hash = { a: 1, b: 2, c: 3 }
  assert_equal(%i[a c], hash.map { |key, _| key.tap { hash.delete(:b) } })
  assert_raises(RuntimeError, "can't add a new key into hash during iteration") { hash.each { hash[:d] = 4 } }
  hash[:d] = 4
  assert_equal %i[a c d], hash.keys
end

spec "the entries that outlast many deletions keep their order and their values" do
  hash = (1..200).to_h { |number| [number, number.to_s] }
  hash.each_key { |number| hash.delete(number) unless number.even? }
  hash.keys.each { |number| hash.delete(number) unless number % 90 == 0 }
  assert_equal [[90, "90"], [180, "180"], [1, "1"]], hash.update(1 => "1").to_a
end

spec "order makes no difference to equality or hashing" do
  assert_equal({ { a: [1], b: 2 } => true }, { { b: 2, a: [1] } => true })
  refute({ a: 1, b: 2 }.hash == { a: 2, b: 1 }.hash)
end

spec "a key that has changed is found again after rehash" do
  key = [1]
  hash = (1..9).to_h { |number| [number, number] }.merge(key => :found)
  key << 2
  assert_equal [nil, :found], [hash[[1, 2]], hash.rehash[[1, 2]]]
end

spec "merge asks its block about clashes, and keeps the default" do
  merged = Hash.new(0).update(a: 1).merge({ a: 2 }, { a: 3, b: 4 }) { |_, old, new| old + new }
  assert_equal [{ a: 6, b: 4 }, 0], [merged, merged[:c]]
end

spec "transform_keys! can swap keys" do
  assert_equal({ b: 1, a: 2 }, { a: 1, b: 2 }.transform_keys!(a: :b, b: :a))
end

spec "an object that stands in for a key finds it" do
  stand_in = Class.new do
    def initialize(value) = @value = value
    def hash = @value.hash
    def eql?(other) = other.eql?(@value)
  end
  [1, "a", :a, %w[made now].join.to_sym, 1.5, nil, 2**70, [1]].product([0, 20]) do |key, others|
    hash = (100...100 + others).to_h { [it, :other] }.merge(key => :found)
    assert_equal [:found, nil], [hash[stand_in.new(key)], hash[stand_in.new(:absent)]]
    hash[stand_in.new(key)] = :replaced
    assert_equal [:replaced, others + 1], [hash[key], hash.size]
  end
end

spec "inspect shows a Symbol in Shift_JIS bare, even if a byte of it looks like punctuation" do
  before = [Encoding.default_external, $VERBOSE]
  $VERBOSE = nil
  Encoding.default_external = "Windows-31J"
  name = "\x95\x5C".dup.force_encoding("Windows-31J").to_sym
  assert_equal ["{\x95\x5C: 1}".b, ":\x95\x5C".b], [{ name => 1 }.inspect.b, name.inspect.b]
ensure
  Encoding.default_external, $VERBOSE = before
end
