TOPLEVEL_BINDING = Primitive.main_binding
