# Traces allocations from now on, and has `p` say where each object was made.
require "objspace"

module Kernel
  remove_method :p

  private def p(*objects)
    objects.each do |object|
      file = ObjectSpace.allocation_sourcefile(object)
      puts file ? "#{object.inspect} @ #{file}:#{ObjectSpace.allocation_sourceline(object)}" : object.inspect
    end
    objects.size <= 1 ? objects.first : objects
  end
end

warn "objspace/trace is enabled"
ObjectSpace.trace_object_allocations_start
