# Struct and Data: defining their classes, and showing their instances.

class Struct
  def self.new(*members, keyword_init: nil, &body)
    name = members.shift unless members.empty? || Symbol === members[0]
    name = Primitive.to_str(name) unless name.nil?
    made = Primitive::Struct.record_class(self, members, name) do |record|
      Primitive.set_hidden(record, :keyword_init, keyword_init)
      Primitive::Struct.define_struct_class_methods(record, keyword_init.nil? ? nil : !!keyword_init)
    end
    made.module_eval(&body) if body
    made
  end

  def select(&block)
    block ? Primitive::Struct.member_values(self).select(&block) : Primitive::Enumerable.sized_enumerator(self, :select)
  end
  alias filter select

  def values_at(*selectors)
    values = Primitive::Struct.member_values(self)
    selectors.flat_map { |index| Range === index ? values.values_at(index) : [self[Primitive.to_long(index)]] }
  end
end

class Data
  def self.define(*members, &body)
    members.map! { |member| Primitive.to_sym(member) }
    writer = members.find { |member| member.end_with?("=") }
    raise ArgumentError, "invalid data member: #{writer}" if writer

    made = Primitive::Struct.record_class(self, members, nil) { |record| record.singleton_class.undef_method(:define) }
    made.module_eval(&body) if body
    made
  end
end

module Primitive::Struct
  # A subclass of `base` with these members. The block adds to it before `inherited` hears of it.
  def self.record_class(base, members, name)
    members = members.map { |member| Primitive.to_sym(member) }
    repeated, = members.tally.find { |_, count| count > 1 }
    raise ArgumentError, "duplicate member: #{repeated}" if repeated

    record = quiet_subclass(base)
    name_record_class(base, name, record) if name
    define_members(record, members)
    def record.members = Primitive::Struct.member_names(self).dup # rubocop:disable Lint/NestedMethodDefinition
    yield record
    base.__send__(:inherited, record)
    record
  end

  def self.name_record_class(base, name, record)
    unless name.match?(/\A[[:upper:]]/)
      raise NameError.new("identifier #{name} needs to be constant", name, receiver: base)
    end

    if base.const_defined?(name, false)
      Primitive.warn_here("redefining constant #{base}::#{name}")
      base.__send__(:remove_const, name)
    end
    base.const_set(name, record)
  end

  def self.define_struct_class_methods(record, keyword_init)
    record.define_singleton_method(:keyword_init?) { keyword_init }
    record.define_singleton_method(:inspect) { "#{self}(keyword_init: true)" } if keyword_init
  end
end
