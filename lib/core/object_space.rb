# The parts of ObjectSpace that are shorter in Ruby.

class ObjectSpace::WeakMap
  include Enumerable

  def each_key = each_pair { |key, _| yield key }

  def each_value = each_pair { |_, value| yield value }

  # An object is shown by its class alone, since its `inspect` could be large or missing.
  def inspect
    describe = Kernel.instance_method(:to_s)
    show = ->(object) { Integer === object || Symbol === object || !object ? object.inspect : describe.bind_call(object) }
    entries = []
    each_pair { |key, value| entries << "#{show.call(key)} => #{show.call(value)}" }
    "#{describe.bind_call(self).chop}#{": " unless entries.empty?}#{entries.join(", ")}>"
  end
end

module Primitive::ObjectSpace
  def self.warn_of_finalizer(finalizer, exception)
    return if $VERBOSE.nil?
    Primitive.warn_here("Exception in finalizer #{Primitive.inspect_of(finalizer)}")
    protocol($stderr).write(Primitive::Exception.error_report(exception, false))
  end
end
