require_relative "../../examples"

spec "every object can be asked about itself" do
  gives([true, 3, 3, -1]) { [1.__id__ == 1.object_id, 1.__send__(:+, 2), 1.instance_exec(2) { |n| self + n }, 1.yield_self { |n| -n }] }
  gives([false, true]) { [1.instance_of?(Numeric), 1.kind_of?(Numeric)] }
  gives(true) { Object.new.extend(Comparable).is_a?(Comparable) }
  gives([1, 1, false]) { Object.new.instance_exec { [@a = 1, remove_instance_variable(:@a), instance_variable_defined?(:@a)] } }
  gives([true, [:b], false]) { Class.new { private def a = 1; protected def b = 2 }.new.then { |o| [o.private_methods(false).include?(:a), o.protected_methods, o.public_methods.include?(:a)] } }
  gives([[:a], 1]) { Object.new.tap { |o| def o.a = 1 }.then { |o| [o.singleton_methods, o.singleton_method(:a).call] } }
  fails_with(NameError) { 1.public_method(:puts) }
  gives([[1], [2]]) { [1, 2].enum_for(:each_slice, 1).to_a }
end
