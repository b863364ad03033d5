# autoload: true
# One class for each of the system's error numbers. Names that share a number share the class.
module Errno
  classes = {}
  [["NOERROR", 0], *Primitive::OS.error_numbers].each do |name, number|
    const_set(name, classes[number] ||= Class.new(SystemCallError) { const_set(:Errno, number) })
  end
  Primitive.set_hidden(self, :classes, classes)
end
