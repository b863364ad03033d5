require_relative "../helper"

def descend(depth) = depth == 0 ? 0 : 1 + descend(depth - 1)
def descend_by_blocks(depth) = depth == 0 ? 0 : [depth].sum { |each| 1 + descend_by_blocks(each - 1) }

spec "ten thousand levels work" do
  assert_equal 10_000, descend(10_000)
  assert_equal 10_000, descend_by_blocks(10_000)
end

spec "runaway recursion can be rescued, again and again" do
  3.times do
    assert_raises(SystemStackError, "stack level too deep") { descend(-1) }
    assert_raises(SystemStackError) { descend_by_blocks(-1) }
  end
end

spec "a very tall expression is safe at the end of the stack" do
  eval("def tall(depth) = #{"(" * 3000}tall(depth)#{" + 1)" * 3000}", binding, __FILE__, __LINE__)
  assert_raises(SystemStackError) { tall(0) }
end
