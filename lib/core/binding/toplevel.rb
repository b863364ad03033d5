# autoload: true
TOPLEVEL_BINDING = Primitive::Binding.main_binding
