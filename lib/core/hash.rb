# Hash's rarer methods.

module Kernel
  module_function def Hash(object)
    return {} if NilClass === object

    hash = Primitive.try_convert(object, Hash, :to_hash)
    return hash if hash
    return {} if Array === object && object.empty?

    raise TypeError, "can't convert #{Primitive.class_of(object)} into Hash"
  end
end

class Hash
  def self.[](*arguments)
    hash = allocate
    Primitive::Hash.pairs_from(arguments).each { |key, value| Primitive::Hash.store(hash, key, value) }
    hash
  end

  def self.try_convert(object) = Primitive.try_convert(object, Hash, :to_hash)

  def to_hash = self

  def deconstruct_keys(_keys) = self

  def to_proc
    table = self
    ->(key) { Primitive::Hash.look_up(table, key) }
  end

  def fetch_values(*keys, &block) = keys.map { |key| fetch(key, &block) }

  def assoc(key)
    return [key, fetch(key)] if key?(key)

    each_pair { |own, value| return [own, value] if Primitive.equal(key, own) }
    nil
  end

  def rassoc(value)
    each_pair { |key, own| return [key, own] if Primitive.equal(value, own) }
    nil
  end

  def flatten(depth = 1) = to_a.flatten(Primitive.to_long(depth))

  def compact = Primitive::Hash.copy_hash(self).delete_if { |_, value| NilClass === value }

  def compact! = reject! { |_, value| NilClass === value }

  def transform_keys!(renames = (absent = true))
    return Primitive::Enumerable.sized_enumerator(self, :transform_keys!) if absent && !block_given?

    renames = absent ? {} : Primitive.to_hash(renames)
    Primitive.check_frozen(self)
    new_keys = compare_by_identity? ? {}.compare_by_identity : {}
    to_a.each do |key, value|
      new_key = renames.fetch(key) { block_given? ? yield(key) : key }
      delete(key) unless new_keys.key?(key)
      Primitive::Hash.store(self, new_key, value)
      new_keys[new_key] = true
    end
    self
  end

  def <=(other) = Primitive::Hash.subhash?(self, Primitive.to_hash(other))

  def >=(other) = Primitive::Hash.subhash?(Primitive.to_hash(other), self)

  def <(other)
    other = Primitive.to_hash(other)
    size < other.size && Primitive::Hash.subhash?(self, other)
  end

  def >(other)
    other = Primitive.to_hash(other)
    size > other.size && Primitive::Hash.subhash?(other, self)
  end
end

module Primitive::Hash
  # The entries that the arguments of `Hash[]` stand for.
  def self.pairs_from(arguments)
    if arguments.size == 1
      pairs = Primitive.try_convert(arguments[0], Hash, :to_hash)
      pairs ||= Primitive.try_convert(arguments[0], Array, :to_ary)&.each_with_index&.map { |row, at| checked_pair(row, at) }
      return pairs if pairs
    end
    raise ArgumentError, "odd number of arguments for Hash" if arguments.size.odd?

    arguments.each_slice(2)
  end

  def self.checked_pair(row, index)
    pair = Primitive.try_convert(row, Array, :to_ary)
    type = NilClass === row ? "nil" : Primitive.class_of(row)
    raise ArgumentError, "wrong element type #{type} at #{index} (expected array)" unless pair
    raise ArgumentError, "invalid number of elements (#{pair.size} for 1..2)" unless pair.size.between?(1, 2)

    pair
  end
end
