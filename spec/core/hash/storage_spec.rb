require_relative "../../helper"

Twin = Struct.new(:original) do
  def hash = original.hash
  def eql?(other) = original.equal?(other)
end

spec "any mixture of storing, deleting and copying keeps the entries and their order" do
  random = Random.new(3)
  all_keys = Array.new(8) { |index| [index, :"name#{index}", "text#{index}".freeze, Object.new, [index], index + 0.5] }.flatten(1)
  [[3, false], [5, true], [10, false], [48, false], [48, true]].each do |count, by_identity|
    keys, hash, model = all_keys.first(count), by_identity ? {}.compare_by_identity : { 0 => 0 }, by_identity ? [] : [[0, 0]]
    150.times do |turn|
      key = keys.sample(random:)
      entry = model.find { it[0].equal?(key) }
      case random.rand(8)
      when 0..3 then entry ? entry[1] = hash[key] = turn : model << [key, hash[key] = turn]
      when 4, 5 then assert_equal model.delete(entry)&.last, hash.delete(key)
      when 6 then hash.delete(model.pop&.first)
      else hash = [hash.dup, hash.merge, hash.select { true }, hash.compact].sample(random:)
      end
      assert_equal [model, model.size], [hash.to_a, hash.size]
    end
    GC.compact
    assert_equal model.map(&:last), hash.values_at(*model.map(&:first))
  end
end

spec "a key that borrows an object's hash finds that object, in a small Hash or a large one" do
  object = Object.new
  [{}, (1..20).to_h { [it, it] }].each do |hash|
    hash[object] = :found
    assert_equal [:found, nil], [hash[Twin.new(object)], hash[Object.new]]
  end
end

spec "a hash method that a class gains is used from then on" do
  type = Class.new
  hash = { type.new => 1 }
  type.define_method(:hash) { 7 }
  type.define_method(:eql?) { |_| true }
  assert_equal 1, hash.rehash[type.new]
end

spec "a Hash that compares by identity keeps the very String" do
  text = +"key"
  hash = {}.compare_by_identity
  hash[text] = 1
  20.times { hash[it] = it }
  assert_equal [true, false, 1, nil], [hash.keys[0].equal?(text), text.frozen?, hash[text], hash["key"]]
end

spec "a copy has the default, and entries of its own" do
  [2, 30].each do |count|
    original = Hash.new { |_, key| key }.update((1..count).to_h { [it, it] })
    copy = original.dup
    20.times { copy[-it] = it }
    copy.delete(1)
    assert_equal [count, count + 19, 1, :absent], [original.size, copy.size, original.fetch(1), copy[:absent]]
  end
end

spec "each run of a literal makes a new Hash, with its values evaluated in order" do
  log = []
  small = -> { { a: (log << 1).size, "b" => +"text", 3 => 3, d: (log << 2).size } }
  large = ->(value) { { a: 1, b: 2, c: 3, d: 4, e: 5, f: 6, g: 7, h: 8, "i" => value, 1.5 => nil } }
  4.times do |turn|
    made = small.call
    assert_equal [[:a, turn * 2 + 1], ["b", "text"], [3, 3], [:d, turn * 2 + 2]], made.to_a
    assert made.keys[1].frozen?
    made["b"] << "more"
    made.delete(3)
    made[:e] = 1
    made = large.call(turn)
    assert_equal [10, turn, 1, true], [made.size, made["i"], made[:a], made.key?(1.5)]
    made.update(a: 0, z: 0).delete(:h)
  end
end

spec "a literal with a repeated, computed or splatted key is right each time" do
  verbose, $VERBOSE = $VERBOSE, nil
  repeated = eval("->(value) { { a: 1, b: 2, a: value } }", binding, __FILE__, __LINE__)
  $VERBOSE = verbose
  by_identity = { "k" => 1 }.compare_by_identity
  4.times do |turn|
    assert_equal({ a: turn, b: 2 }, repeated.call(turn))
    assert_equal turn == 0 ? 1 : 2, { 0 => :first, turn => :second }.size
    assert_equal [["k", 1], [:z, turn]], { **by_identity, z: turn }.to_a
  end
end

spec "a literal that runs again inside one of its values keeps its own" do
  nest = ->(depth) { { before: depth, inner: depth == 0 ? nil : nest.call(depth - 1), after: depth } }
  assert_equal([4, 3, 3, 4], nest.call(4).then { [it[:before], it.dig(:inner, :before), it.dig(:inner, :after), it[:after]] })
end
