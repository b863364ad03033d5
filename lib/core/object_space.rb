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
  # A bad path is found now, not after a long run. The report is most wanted when the heap is full, so the
  # limit doesn't apply to it.
  def self.report_heap_at_exit(path)
    path = File.expand_path(path)
    unless File.size?(path).nil? || File.binread(path, 1024).include?("<title>Heap report</title>")
      raise ArgumentError, "#{path} is not a heap report, so it was left alone. Name the report, then the script"
    end

    File.open(path, "a").close
    Primitive::Kernel.at_exit do
      GC.heap_limit = nil
      require "objspace"
      ObjectSpace.heap_report(path)
    end
  end

  def self.warn_of_finalizer(finalizer, exception)
    return if $VERBOSE.nil?
    Primitive.warn_here("Exception in finalizer #{Primitive.inspect_of(finalizer)}")
    protocol($stderr).write(Primitive::Exception.error_report(exception, false))
  end
end
