# Objects that come after their class has used up its shapes.
require_relative "../helper"

class Ragged
  attr_accessor :late

  def peek = @late
end

def ragged(names) = Ragged.new.tap { |object| names.each { object.instance_variable_set(it, it.to_s) } }

spec "a shapeless object's variables behave as any others do" do
  random = Random.new(1)
  orders = Array.new(600) { Array.new(20) { :"@v#{it}" }.shuffle(random:) }
  objects = orders.map { ragged(it) }
  GC.compact
  objects.zip(orders) do |object, names|
    assert_equal [names, nil], [object.instance_variables, object.peek]
    copy = object.dup
    copy.late = 1
    assert_equal [1, 1, nil], [copy.late, copy.peek, object.peek]
    assert_equal names[0].to_s, copy.remove_instance_variable(names[0])
    assert_equal [*names.drop(1), :@late], Marshal.load(Marshal.dump(copy)).instance_variables
    assert_equal(names.map(&:to_s), names.map { object.instance_variable_get(it) })
  end
  assert_raises(FrozenError) { objects.last.freeze.late = 1 }
end
