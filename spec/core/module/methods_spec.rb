require_relative "../../examples"

spec "a module defines attributes and hides methods" do
  gives([:a, :b=]) { Class.new { attr :a; attr_writer :b }.instance_methods(false).sort }
  gives([2, nil]) { [Class.new.class_exec(1) { |n| n + 1 }, Module.new.module_exec { name }] }
  gives([false, true, true, false]) { Class.new { private def a = 1; protected def b = 2 }.then { |c| [c.method_defined?(:a), c.private_method_defined?(:a), c.protected_method_defined?(:b), c.public_method_defined?(:b)] } }
  gives([[:a], [:b], :a]) { Class.new { def a = 1; protected def b = 2 }.then { |c| [c.public_instance_methods(false), c.protected_instance_methods, c.public_instance_method(:a).name] } }
  gives([false, true]) { Class.new { private_class_method :new }.then { |c| [c.respond_to?(:new), c.public_class_method(:new).respond_to?(:new)] } }
  gives([:to_s]) { Class.new { undef_method :to_s }.undefined_instance_methods }
end

spec "a module knows its constants, its variables and its relatives" do
  gives([[:@@a], 1, false]) { Class.new.tap { |c| c.class_variable_set(:@@a, 1) }.then { |c| [c.class_variables, c.class_variable_get(:@@a), c.class_variable_defined?(:@@b)] } }
  gives([[], [:A]]) { Module.new { const_set(:A, 1); private_constant :A }.then { |m| [m.constants, m.public_constant(:A) && m.constants] } }
  gives(true) { Module.new { const_set(:A, 1); deprecate_constant :A }.const_source_location(:A)[1] == __LINE__ }
  gives([[Comparable, Kernel], Numeric, false, Integer]) { [Integer.included_modules.first(2), Integer.superclass, Integer.singleton_class?, Integer.singleton_class.attached_object] }
  gives(true) { Class.new.then { |base| Class.new(base).then { |derived| base.subclasses == [derived] } } }
  gives(String) { Module.new { refine(String) {} }.refinements[0].target }
  gives([]) { Module.used_refinements }
end
