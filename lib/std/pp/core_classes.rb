# How the core classes print themselves.

class Object
  include PP::ObjectMixin
end

class Array
  def pretty_print(printer)
    PP::PrettyParts.collection(printer, self) do
      printer.group(1, "[", "]") { printer.seplist(self) { |element| printer.pp(element) } }
    end
  end

  def pretty_print_cycle(printer) = printer.text(empty? ? "[]" : "[...]")
end

class Hash
  def pretty_print(printer) = PP::PrettyParts.collection(printer, self) { printer.pp_hash(self) }
  def pretty_print_cycle(printer) = printer.text(empty? ? "{}" : "{...}")
end

def ENV.pretty_print(printer) = printer.pp_hash(to_h.sort.to_h)

# Its subclasses keep the form that Set had before Ruby 4.0.
class Set
  def pretty_print(printer)
    opening, closing = instance_of?(Set) ? ["Set[", "]"] : ["#<#{self.class.name}: {", "}>"]
    printer.group(1, opening, closing) { printer.seplist(self) { |element| printer.pp(element) } }
  end

  def pretty_print_cycle(printer)
    dots = empty? ? "" : "..."
    printer.text(instance_of?(Set) ? "Set[#{dots}]" : "#<#{self.class.name}: {#{dots}}>")
  end
end

class Struct
  def pretty_print(printer)
    printer.group(1, "#<struct #{Primitive.class_of(self).name}", ">") do
      PP::PrettyParts.fields(printer, PP.mcall(self, Struct, :to_h).to_a)
    end
  end

  def pretty_print_cycle(printer) = printer.text("#<struct #{Primitive.class_of(self).name}:...>")
end

class Data
  def pretty_print(printer)
    fields = PP.mcall(self, Data, :members).filter_map { |name| [name, __send__(name)] if respond_to?(name, true) }
    printer.group(1, "#<data #{Primitive.class_of(self).name}".rstrip, ">") { PP::PrettyParts.fields(printer, fields) }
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

class File::Stat
  def pretty_print(printer)
    require "etc"
    named = lambda do |id, finder|
      "#{id} (#{Etc.public_send(finder, id).name})"
    rescue ArgumentError
      id
    end
    rights = "rwxrwxrwx".chars.map.with_index { |letter, index| mode[8 - index] == 1 ? letter : "-" }
    { 2 => [setuid?, "s"], 5 => [setgid?, "s"], 8 => [sticky?, "t"] }.each do |index, (is_on, letter)|
      rights[index] = rights[index] == "x" ? letter : letter.upcase if is_on
    end
    fields = { dev: "0x#{dev.to_s(16)}", ino:, mode: "0#{mode.to_s(8)} (#{ftype} #{rights.join})", nlink:,
               uid: named.call(uid, :getpwuid), gid: named.call(gid, :getgrgid),
               rdev: "0x#{rdev.to_s(16)} (#{rdev_major}, #{rdev_minor})", size:, blksize:, blocks: }
    { atime:, mtime:, ctime: }.each { |name, time| fields[name] = "#{time.inspect} (#{time.to_i})" }
    printer.object_group(self) do
      printer.breakable
      printer.seplist(fields.to_a) { |name, text| printer.text "#{name}=#{text}" }
    end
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
