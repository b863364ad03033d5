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
  def self.try_convert(object) = Primitive.try_convert(object, Hash, :to_hash)

  def to_hash = self

  def deconstruct_keys(_keys) = self

  def to_proc
    table = self
    ->(key) { Primitive::Hash.look_up(table, key) }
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
