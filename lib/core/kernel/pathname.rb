module Kernel
  module_function def Pathname(path) = Primitive.class_of(path) == Pathname ? path : Pathname.new(path)
end
