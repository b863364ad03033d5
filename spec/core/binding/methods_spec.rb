require_relative "../../examples"

spec "a Binding knows its variables and its place" do
  gives([true, false, 1]) { ->(a) { [binding.local_variable_defined?(:a), binding.local_variable_defined?(:b), a] }.call(1) }
  gives(true) { binding.source_location == [__FILE__, __LINE__] }
  gives([7, [:_1], false, 7]) { proc { [_1, binding.implicit_parameters, binding.implicit_parameter_defined?(:_2), binding.implicit_parameter_get(:_1)] }.call(7) }
end
