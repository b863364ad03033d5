require_relative "../helper"
require "pstore"
require "tmpdir"

def with_store = Dir.mktmpdir { yield PStore.new("#{it}/store") }

spec "a transaction is saved unless it aborts or raises" do
  [false, true].each do |ultra_safe|
    with_store do |store|
      store.ultra_safe = ultra_safe
      store.transaction { store[:kept] = [1] }
      store.transaction { store.delete(:kept) && store.abort }
      assert_raises(IndexError) { store.transaction { store[:kept].clear.fetch(0) } }
      assert_equal [1], PStore.new(store.path).transaction(true) { it[:kept] }
      assert_equal %w[store], Dir.children(File.dirname(store.path))
    end
  end
end

spec "it is used only in a transaction, one at a time" do
  with_store do |store|
    assert_raises(PStore::Error, "not in transaction") { store[:a] }
    assert_raises(PStore::Error, "in read-only transaction") { store.transaction(true) { store[:a] = 1 } }
    assert_raises(PStore::Error, "nested transaction") { store.transaction { store.transaction { nil } } }
    assert_raises(PStore::Error, "undefined key 'a'") { store.transaction { store.fetch(:a) } }
  end
end
