require_relative "../helper"
require "weakref"

def with_garbage = 5.times { |index| yield "garbage #{index}" }

spec "finalizers run after the collection, and may allocate or raise" do
  $finalized = []
  def noting(tag) = proc { |id| $finalized << [tag, id] }
  def failing = proc { raise "ignored" }
  $VERBOSE, verbose = nil, $VERBOSE
  ids = []
  with_garbage do |object|
    ids << object.object_id
    [noting(:a), failing, noting(:b)].each { |finalizer| ObjectSpace.define_finalizer(object, finalizer) }
  end
  with_garbage { |object| ObjectSpace.undefine_finalizer(object.tap { ObjectSpace.define_finalizer(it, noting(:c)) }) }
  GC.start
  $VERBOSE = verbose
  assert_equal %i[a b].product(ids), $finalized.sort
end

spec "a WeakMap entry goes with its key or its value" do
  map, kept = ObjectSpace::WeakMap.new, +"kept"
  map[kept] = kept
  with_garbage { |object| map[object] = kept }
  with_garbage { |object| map[:symbol] = object }
  GC.compact
  assert_equal [[kept, kept]], map.to_a
end

spec "a WeakKeyMap holds a value until its key goes" do
  map, kept = ObjectSpace::WeakKeyMap.new, +"kept"
  map[kept] = "value" * 2
  with_garbage { |object| map[object] = 1 }
  GC.compact
  assert_equal ["valuevalue", kept, nil], [map["kept"], map.getkey("kept"), map["garbage 1"]]
end

spec "a WeakRef delegates until its object goes" do
  references, kept = [], +"kept"
  with_garbage { |object| references << WeakRef.new(object) }
  live = WeakRef.new(kept)
  GC.start
  assert_equal "KEPT", live.upcase
  refute references.any?(&:weakref_alive?)
  assert_raises(WeakRef::RefError) { references[0].size }
end

spec "Symbols made at run time are collected" do
  with_garbage(&:to_sym)
  GC.start
  assert_equal([], Symbol.all_symbols.select { |symbol| symbol.start_with?("garbage ") })
end

spec "objects keep their ids while their neighbours die, and no id is used twice" do
  kept = Array.new(200) { Object.new }.each(&:object_id).each_slice(3).to_h { |first, *| [first.object_id, first] }
  GC.start
  fresh = Array.new(200) { Object.new.object_id }
  assert(kept.all? { |id, object| object.object_id == id })
  assert_equal fresh, fresh.uniq
  assert fresh.min > kept.keys.max
end
