require "prettyprint"

# Shows objects as `inspect` does, broken into lines that fit. A class joins in by defining `pretty_print`.
class PP < PrettyPrint
  VERSION = "0.6.3"

  class << self
    # Whether an object that appears twice is shown in full only the first time.
    attr_accessor :sharing_detection

    def width_for(output)
      columns = output.winsize.last if output.respond_to?(:winsize) && output.tty?
      (columns&.nonzero? || ENV["COLUMNS"].to_i.nonzero? || 80) - 1
    end

    def pp(object, output = $stdout, width = width_for(output))
      output << format(+"", width) { |printer| printer.pp(object) }
      output << "\n"
    end

    def singleline_pp(object, output = $stdout)
      SingleLine.new(output).pp(object)
      output
    end

    # Calls `owner`'s method on `object`, whatever `object` has put in its place.
    def mcall(object, owner, name, ...) = owner.instance_method(name).bind_call(object, ...)
  end

  # What `pretty_print` methods can ask of their printer, beyond laying text out.
  module PPMethods
    def pp(object)
      object = object.__getobj__ if defined?(::Delegator) && ::Delegator === object
      return group { object.pretty_print_cycle(self) } if check_inspect_key(object)

      begin
        push_inspect_key(object)
        group { Primitive.responds_to?(object, :pretty_print) ? object.pretty_print(self) : text(Primitive.describe(object)) }
      ensure
        pop_inspect_key(object) unless PP.sharing_detection
      end
    end

    def guard_inspect_key = yield
    def check_inspect_key(object) = !@open_objects.nil? && @open_objects.key?(object)
    def push_inspect_key(object) = (@open_objects ||= {}.compare_by_identity).store(object, true)
    def pop_inspect_key(object) = @open_objects.delete(object)

    def comma_breakable
      text ","
      breakable
    end

    # Yields each item of `list`, with commas or what `separator` prints between them.
    def seplist(list, separator = nil, each = :each)
      first = true
      list.__send__(each) do |*item|
        (separator ? separator.call : comma_breakable) unless first
        first = false
        yield(*item, **{})
      end
    end

    def object_group(object, &) = group(1, "#<#{object.class.name}", ">", &)
    def object_address_group(object, &) = group(1, Primitive.describe(object).chop, ">", &)

    def pp_object(object)
      fields = object.pretty_print_instance_variables.map { |name| [name, object.instance_eval(name.to_s)] }
      object_address_group(object) { PrettyParts.fields(self, fields) }
    end

    def pp_hash(hash)
      group(1, "{", "}") { seplist(hash, nil, :each_pair) { |key, value| group { pp_hash_pair(key, value) } } }
    end

    def pp_hash_pair(key, value)
      if Symbol === key
        text({ key => 0 }.inspect[1...-3])
      else
        pp key
        text " =>"
      end
      PrettyParts.nested(self, value, " ")
    end
  end

  # Layouts that several kinds of object share.
  module PrettyParts
    # ` name=value, name=value`, with a place to break before each name and each value.
    def self.fields(printer, fields)
      printer.seplist(fields, -> { printer.text "," }) do |name, value|
        printer.breakable
        printer.text "#{name}="
        nested(printer, value, "")
      end
    end

    def self.nested(printer, value, separator)
      printer.group(1) do
        printer.breakable separator
        printer.pp value
      end
    end

    # Marks a collection as `inspect` does, so that an element's own `inspect` sees a cycle through it.
    def self.collection(printer, collection)
      shown = Primitive.guard_recursion(:inspect, collection, nil, false) { yield || true }
      collection.pretty_print_cycle(printer) unless shown
    end
  end

  include PPMethods

  # A printer that never breaks a line.
  class SingleLine < PrettyPrint::SingleLine
    include PPMethods
  end

  # The defaults for every object.
  module ObjectMixin
    def pretty_print(printer)
      has_own_inspect = Kernel.instance_method(:method).bind_call(self, :inspect).owner != Kernel
      has_own_inspect ? printer.text(inspect) : printer.pp_object(self)
    end

    def pretty_print_cycle(printer)
      printer.object_address_group(self) do
        printer.breakable
        printer.text "..."
      end
    end

    def pretty_print_instance_variables
      chosen = instance_variables_to_inspect
      (chosen ? instance_variables & chosen : instance_variables).sort
    end

    def pretty_print_inspect
      raise "pretty_print is not overridden for #{self.class}" if method(:pretty_print).owner == ObjectMixin

      PP.singleline_pp(self, +"")
    end
  end
end

require "pp/core_classes"
