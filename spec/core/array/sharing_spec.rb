require_relative "../../helper"
require "objspace"

LENGTH = 200

def texts(length = LENGTH) = Array.new(length) { |index| "item #{index}" }

# A copy that shares nothing.
def private_copy(array) = array.map { it }

COPIES = {
  dup: ->(array) { array.dup },
  clone: ->(array) { array.clone },
  new: ->(array) { Array.new(array) },
  replace: ->(array) { [1, 2].replace(array) },
  drop: ->(array) { array.drop(3) },
  take: ->(array) { array.take(150) },
  first: ->(array) { array.first(150) },
  last: ->(array) { array.last(150) },
  range: ->(array) { array[1..] },
  counted: ->(array) { array[5, 150] },
  splat: ->(array) { [*array] },
  assignment: ->(array) { _, *rest = array; rest },
  pattern: ->(array) { array => [_, *middle, _]; middle }
}.freeze

WRITES = [
  -> { it[7] = +"new" }, -> { it[it.size + 2] = +"far" }, -> { it[2, 3] = [+"one"] }, -> { it[100..] = [] }, -> { it << +"last" },
  -> { it.unshift(+"first") }, -> { it.insert(9, +"middle") }, -> { it.pop }, -> { it.pop(100) }, -> { it.shift }, -> { it.shift(100) },
  -> { it.concat(it) }, -> { it.clear }, -> { it.delete_at(4) }, -> { it.slice!(3, 90) }, -> { it.fill(+"same", 5, 5) },
  -> { it.reverse! }, -> { it.rotate!(3) }, -> { it.sort_by!(&:to_s) }, -> { it.shuffle!(random: Random.new(1)) }, -> { it.compact! },
  -> { it.map! { |text| text&.size.to_s } }, -> { it.reject! { |text| text&.end_with?("3") } }, -> { it.uniq! }, -> { it.flatten! },
  -> { it.replace([+"only"]) }, -> { it.send(:initialize, 90, +"again") }, -> { it.send(:initialize) }
].freeze

spec "a long copy or slice takes only a slot" do
  COPIES.each_value { |copy| assert_equal 0, ObjectSpace.layout(copy.call(texts))[:buffer_size] }
end

spec "a write to the original or to the copy is not seen in the other" do
  source = texts
  WRITES.zip(COPIES.values.cycle) do |write, copy|
    [false, true].each do |swapped|
      pair = [original = source + [], copy.call(original)]
      written, other = swapped ? pair.reverse : pair
      expected, untouched = written + [], other + []
      assert_equal write.call(expected), write.call(written)
      assert_equal [expected, untouched], [written, other]
    end
  end
end

spec "any mixture of sharing and writing gives what copying does" do
  random = Random.new(16)
  arrays = Array.new(4) { texts }
  models = arrays.map { it + [] }
  300.times do
    from, to = random.rand(4), random.rand(4)
    arrays[from], models[from] = Array.new(2) { texts } unless arrays[from].size.between?(100, 1000)
    if random.rand(2) == 0
      copy = COPIES.values.sample(random:)
      arrays[to], models[to] = copy.call(arrays[from]), copy.call(models[from] + []) + []
    else
      write = WRITES.sample(random:)
      write.call(arrays[from])
      write.call(models[from])
    end
    assert_equal models, arrays
  end
end

spec "a frozen Array can be shared, and its copy changed" do
  frozen = texts.freeze
  copy = frozen.dup
  copy[0] = 0
  assert_equal ["item 0", 0], [frozen[0], copy[0]]
  assert_raises(FrozenError) { frozen[0] = 0 }
end

spec "an Array that is shared while it is iterated goes on as it would have" do
  array = texts
  copies = []
  array.map! { |text| (copies << array.dup) && text.size }
  assert_equal [texts, texts.map(&:size)], [copies[0], array]
  assert_equal [6, "item 1"], copies[1].first(2)
end

spec "young elements of an old Array survive in its slice" do
  array = Array.new(1000)
  GC.start
  array[900] = "young" * 2
  part = array.drop(800)
  array.clear
  GC.start(full_mark: false)
  GC.verify_compaction_references(expand_heap: true, toward: :empty)
  assert_equal "youngyoung", part[100]
end

spec "a small part doesn't hold a large buffer" do
  large = Array.new(10_000, 0)
  popped, shifted = large.dup, large.dup
  popped.pop(9_900)
  shifted.shift(9_900)
  walked = large
  walked = walked.drop(1_100) while walked.size > 1_100
  [large.first(100), large.dup.last(100), popped, shifted, walked].each do |part|
    assert_equal [100, true], [part.size, ObjectSpace.layout(part)[:buffer_size].between?(800, 1_000)]
  end
end

spec "a shared buffer is counted once" do
  $copies = Array.new(10_000, 0).then { |array| Array.new(20) { array.dup } }
  assert ObjectSpace.retained_size($copies).between?(80_000, 82_000)
  assert ObjectSpace.retained_size($copies[0]) < 100
end

spec "the collector's tools look through a shared buffer" do
  $tail = texts.drop(10)
  assert(ObjectSpace.reachable_objects_from($tail).any? { it.equal?($tail[5]) })
  assert_equal ["$tail", "[5]"], ObjectSpace.retention_path($tail[5])
  head = texts.then { |all| ($tail = all.drop(10)) && ObjectSpace::WeakMap.new.tap { it[0] = all[2] } }
  assert_equal ["$tail", "(elsewhere in a shared buffer)"], ObjectSpace.retention_path(head[0])
end

spec "a shared Array is copied whole to a Ractor, and by Marshal" do
  Warning[:experimental] = false
  part = texts.drop(50)
  assert_equal private_copy(part), Ractor.new(part) { it << 1 }.value[..-2]
  assert_equal private_copy(part), Marshal.load(Marshal.dump(part))
end

spec "Arrays that start alike are still compared to the end" do
  array = [*1..100, Float::NAN]
  assert array == array.dup && array.eql?(array + [])
  assert_equal [false, true, false], [array == [*1..100, 0], [*1..17] == [*1..16, 17.0], [*1..17].eql?([*1..16, 17.0])]
end

spec "a long splat passes what the Array held, whatever the method then does to it" do
  array = texts
  assert_equal texts, ->(*all) { array.fill(0) && all }.call(*array)
  assert_equal [0] * LENGTH * 2, array.push(*array)
end

spec "a long splat passes every argument, after any others" do
  collect = ->(*all, last: nil) { [all, last] }
  assert_equal [[0, *1..100, 101, *1..20], 1], collect.call(0, *1..100, 101, *1..20, last: 1)
end
