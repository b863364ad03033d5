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
      output << format(+"", width) { |printer| printer.pp(object) } << "\n"
    end

    def singleline_pp(object, output = $stdout)
      SingleLine.new(output).pp(object)
      output
    end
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
    def check_inspect_key(object) = open_objects.key?(object)
    def push_inspect_key(object) = open_objects.store(object, true)
    def pop_inspect_key(object) = open_objects.delete(object)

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
        yield(*item)
      end
    end

    def object_group(object, &) = group(1, "#<#{object.class.name}", ">", &)
    def object_address_group(object, &) = group(1, Primitive.describe(object).chop, ">", &)

    def pp_object(object)
      object_address_group(object) do
        pp_fields(object.pretty_print_instance_variables.map { |name| [name, object.instance_eval(name.to_s)] })
      end
    end

    # ` name=value, name=value`, with a place to break before each name and each value.
    def pp_fields(fields)
      seplist(fields, -> { text "," }) do |name, value|
        breakable
        text "#{name}="
        pp_nested(value, "")
      end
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
      pp_nested(value, " ")
    end

    private

    def pp_nested(value, separator)
      group(1) do
        breakable separator
        pp value
      end
    end

    def open_objects = @open_objects ||= {}.compare_by_identity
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

class Object
  include PP::ObjectMixin
end

class Array
  def pretty_print(printer) = printer.group(1, "[", "]") { printer.seplist(self) { |element| printer.pp(element) } }
  def pretty_print_cycle(printer) = printer.text(empty? ? "[]" : "[...]")
end

class Hash
  def pretty_print(printer) = printer.pp_hash(self)
  def pretty_print_cycle(printer) = printer.text(empty? ? "{}" : "{...}")
end

def ENV.pretty_print(printer) = printer.pp_hash(to_h.sort.to_h)

class Set
  def pretty_print(printer)
    printer.group(1, "#{self.class.name}[", "]") { printer.seplist(self) { |element| printer.pp(element) } }
  end

  def pretty_print_cycle(printer) = printer.text("#{self.class.name}[#{"..." unless empty?}]")
end

class Struct
  def pretty_print(printer)
    printer.group(1, "#<struct #{Primitive.class_of(self).name}", ">") { printer.pp_fields(each_pair.to_a) }
  end

  def pretty_print_cycle(printer) = printer.text("#<struct #{Primitive.class_of(self).name}:...>")
end

class Data
  def pretty_print(printer)
    fields = Data.instance_method(:to_h).bind_call(self).to_a
    printer.group(1, "#<data #{Primitive.class_of(self).name}".rstrip, ">") { printer.pp_fields(fields) }
  end

  def pretty_print_cycle(printer) = printer.text("#<data #{Primitive.class_of(self).name}:...>")
end

class Range
  def pretty_print(printer)
    unbounded = self.begin.nil? && self.end.nil?
    printer.pp(self.begin) if unbounded || !self.begin.nil?
    printer.breakable ""
    printer.text(exclude_end? ? "..." : "..")
    printer.breakable ""
    printer.pp(self.end) if unbounded || !self.end.nil?
  end
end

class String
  def pretty_print(printer)
    return printer.text(inspect) if lines.size < 2

    plus = lambda do
      printer.text " +"
      printer.breakable
    end
    printer.group { printer.seplist(lines, plus) { |line| printer.pp(line) } }
  end
end

class MatchData
  def pretty_print(printer)
    labels = regexp.named_captures.flat_map { |name, indexes| indexes.map { |index| [index, name] } }.to_h
    printer.object_group(self) do
      size.times do |index|
        printer.breakable
        printer.text "#{labels.fetch(index, index)}:" unless index == 0
        printer.pp self[index]
      end
    end
  end
end

[Numeric, Symbol, FalseClass, TrueClass, NilClass, Module].each do |atom|
  atom.define_method(:pretty_print_cycle) { |printer| printer.text(inspect) }
end

module Kernel
  def pretty_inspect = PP.pp(self, +"")
end
