# Set's rarer methods, over the Hash that `Primitive::Set.table_of` lends.

class Set
  def to_set(*arguments, &block) = instance_of?(Set) && arguments.empty? && !block ? self : super

  def join(separator = nil) = to_a.join(separator)

  def inspect
    opening, closing = instance_of?(Set) ? %w(Set[ ]) : ["#<#{self.class.name}: {", "}>"]
    Primitive.guard_recursion(:inspect, self, nil, "#{opening}...#{closing}") do
      "#{opening}#{to_a.inspect[1..-2]}#{closing}"
    end
  end
  alias to_s inspect

  def hash = Primitive::Set.table_of(self).hash

  def ==(other) = Set === other && Primitive::Set.table_of(self) == Primitive::Set.table_of(other)
  alias eql? ==

  def compare_by_identity? = Primitive::Set.table_of(self).compare_by_identity?

  def compare_by_identity
    Primitive::Set.table_to_change(self).compare_by_identity unless compare_by_identity?
    self
  end

  def reset
    raise "reset during iteration" if Primitive::Set.being_iterated?(self)

    Primitive::Set.table_to_change(self).rehash
    self
  end

  def clear
    Primitive::Set.table_to_change(self).clear
    self
  end

  def replace(members)
    table = Primitive::Set.table_to_change(self)
    raise "cannot replace set during iteration" if Primitive::Set.being_iterated?(self)

    if Set === members
      table.replace(Primitive::Set.table_of(members))
    else
      Primitive::Set.walker_of(members)
      clear.merge(members)
    end
    self
  end

  def delete_if
    return Primitive::Enumerable.sized_enumerator(self, :delete_if) unless block_given?

    Primitive::Set.table_to_change(self).delete_if { |member, _| yield member }
    self
  end

  def keep_if
    return Primitive::Enumerable.sized_enumerator(self, :keep_if) unless block_given?

    Primitive::Set.table_to_change(self).keep_if { |member, _| yield member }
    self
  end

  def reject!
    return Primitive::Enumerable.sized_enumerator(self, :reject!) unless block_given?

    self if Primitive::Set.table_to_change(self).reject! { |member, _| yield member }
  end

  def select!
    return Primitive::Enumerable.sized_enumerator(self, :select!) unless block_given?

    self if Primitive::Set.table_to_change(self).select! { |member, _| yield member }
  end
  alias filter! select!

  def map!(&block)
    return Primitive::Enumerable.sized_enumerator(self, :map!) unless block

    Primitive.check_frozen(self)
    replace(self.class.new(map(&block)))
  end
  alias collect! map!

  def flatten = Primitive::Set.flatten_set(self, self.class.new)

  def flatten! = (replace(flatten) if any?(Set))

  def |(other) = dup.merge(other)
  alias + |
  alias union |

  def -(other) = dup.subtract(other)
  alias difference -

  def &(other)
    common = self.class.new
    few, many = Set === other && other.size >= size ? [self, other] : [other, self]
    return Primitive::Set.add_common(common, few, many) if instance_of?(Set) && Set.equal?(Primitive.class_of(other))

    Primitive::Set.each_member(few) { |member| common << member if many.include?(member) }
    common
  end
  alias intersection &

  def ^(other)
    either = dup
    (Set === other ? other : self.class.new.merge(other)).each { |member| either.add?(member) || either.delete(member) }
    either
  end

  def classify
    return Primitive::Enumerable.sized_enumerator(self, :classify) unless block_given?

    classes = {}
    each { |member| (classes[yield(member)] ||= self.class.new) << member }
    classes
  end

  def divide(&block)
    return Primitive::Enumerable.sized_enumerator(self, :divide) unless block
    return Set.new(classify(&block).values) unless block.arity == 2

    groups = to_h { |member| [member, [member]] }
    to_a.combination(2) do |one, other|
      next unless [yield(one, other), yield(other, one)].all? && !groups[one].equal?(groups[other])

      joined = groups[one].concat(groups[other])
      groups[other].each { |member| groups[member] = joined }
    end
    Set.new(groups.values) { |group| self.class.new(group) }
  end
end

module Primitive::Set
  def self.table_to_change(set)
    Primitive.check_frozen(set)
    table_of(set)
  end

  # A subclass sees each member that is added.
  def self.add_each(set, members)
    is_plain = Set.equal?(Primitive.class_of(set))
    each_member(members) do |member|
      member = yield member if block_given?
      is_plain ? set.add(member) : protocol(set).add(member)
    end
  end

  def self.delete_each(set, members) = each_member(members) { |member| set.delete(member) }

  def self.includes_any?(set, members)
    raise ArgumentError, "value must be enumerable" unless Enumerable === members

    members.any? { |member| set.include?(member) }
  end

  # The name of the method that yields the members of a collection.
  def self.walker_of(members)
    return :each if Array === members || Set === members
    return :each_entry if members.respond_to?(:each_entry)

    members.respond_to?(:each) ? :each : raise(ArgumentError, "value must be enumerable")
  end

  def self.each_member(members, &block) = members.__send__(walker_of(members), &block)

  def self.flatten_set(set, flat)
    done = Primitive.guard_recursion(:flatten, set, nil, nil) do
      set.each { |member| Set === member ? flatten_set(member, flat) : flat << member }
    end
    done ? flat : raise(ArgumentError, "tried to flatten recursive Set")
  end
end
