# The kinds of bug that other Rubies have shipped. Each block compacts, which also collects.
require_relative "../../helper"

def words = %w[pear fig banana].map { |word| word * 2 }

def after_compacting(value) = GC.compact && value

spec "keys held only by native code during a *_by block" do
  key = ->(word) { after_compacting(word.reverse) }
  assert_equal %w[bananabanana figfig pearpear], words.sort_by(&key)
  assert_equal %w[bananabanana pearpear], words.minmax_by(&key)
  assert_equal %w[raepraep gifgif ananabananab], words.group_by(&key).keys
end

spec "a temporary receiver outlives its iteration" do
  assert_equal([8, 6, 12], words.map { |word| after_compacting(word).size })
  assert_equal %w[a b c], (+"a b c").split.each_with_object([]) { |word, seen| seen << after_compacting(word) }
  assert_equal([8, 6, 12], words.to_h { |word| [word, word.size] }.map { |_, size| after_compacting(size) })
end

spec "bulk copies into old containers" do
  array, hash = Array.new(100), (0...100).to_h { |index| [index, nil] }
  GC.start
  array[50, 3] = words
  array.concat(words).unshift(*words).fill(10, 1) { "filled" * 2 }
  hash.update(7 => words).merge!(words.to_h { |word| [word, word.upcase] })
  GC.start(full_mark: false)
  assert_equal words + ["filledfilled"] + words + words, array.compact
  assert_equal [words, "FIGFIG"], hash.values_at(7, "figfig")
end

spec "an Array cleared during sort!" do
  array = words
  sorted = array.sort! { |left, right| after_compacting(array.clear) && left <=> right }
  assert_equal %w[bananabanana figfig pearpear], sorted
end

spec "a method that redefines itself while it runs" do
  holder = Class.new
  holder.class_eval <<~RUBY, __FILE__, __LINE__ + 1
    def answer
      self.class.remove_method(:answer)
      self.class.define_method(:answer) { "second" }
      GC.compact
      ["first", answer]
    end
  RUBY
  assert_equal %w[first second], holder.new.answer
end

spec "ids and identity hashes survive compaction" do
  objects = Array.new(200) { |index| "object #{index}" }.each_slice(20).map(&:first)
  id, by_identity = objects[0].object_id, {}.compare_by_identity
  by_identity[objects[1]] = :found
  GC.compact
  assert_equal [id, :found], [objects[0].object_id, by_identity[objects[1]]]
end
