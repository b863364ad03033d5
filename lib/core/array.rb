# Array's rarer methods, such as the combinatorial ones.

class Array
  def self.try_convert(object) = Primitive.try_convert(object, Array, :to_ary)

  def fetch_values(*indexes, &block) = indexes.map { |index| fetch(index, &block) }

  def minmax(&block) = [min(&block), max(&block)]

  def rfind(if_none = nil)
    return Primitive::Enumerator.enumerator(self, :rfind, if_none ? [if_none] : [], nil) unless block_given?

    reverse_each { |element| return element if yield element }
    if_none&.call
  end

  def take_while
    return Primitive::Enumerator.enumerator(self, :take_while, [], nil) unless block_given?

    take(index { |element| !yield(element) } || size)
  end

  def drop_while
    return Primitive::Enumerator.enumerator(self, :drop_while, [], nil) unless block_given?

    drop(index { |element| !yield(element) } || size)
  end

  def cycle(times = nil, &block)
    return Primitive::Enumerator.enumerator(self, :cycle, times.nil? ? [] : [times], :"Enumerable.cycle_size") unless block

    times = Primitive.to_long(times) unless times.nil?
    each(&block) until empty? || (times && (times -= 1) < 0)
  end

  def combination(length, &block)
    length = Primitive.to_long(length)
    return Primitive::Enumerator.enumerator(self, :combination, [length], :"Array.combination_count") unless block

    Primitive::Array.each_choice(self, length, false, &block) if length.between?(0, size)
    self
  end

  def repeated_combination(length, &block)
    length = Primitive.to_long(length)
    return Primitive::Enumerator.enumerator(self, :repeated_combination, [length], :"Array.repeated_combination_count") unless block

    Primitive::Array.each_choice(self, length, true, &block) if length == 0 || (length > 0 && !empty?)
    self
  end

  def permutation(length = nil, &block)
    return Primitive::Enumerator.enumerator(self, :permutation, length.nil? ? [] : [length], :"Array.permutation_count") unless block

    length = length.nil? ? size : Primitive.to_long(length)
    Primitive::Array.each_permutation(self, length, &block)
    self
  end

  def repeated_permutation(length, &block)
    length = Primitive.to_long(length)
    return Primitive::Enumerator.enumerator(self, :repeated_permutation, [length], :"Array.repeated_permutation_count") unless block

    Primitive::Array.each_repeated_permutation(self, length, &block) if length >= 0
    self
  end
end

module Primitive::Array
  def self.binomial(size, length)
    return 0 unless length.between?(0, size)

    (1..[length, size - length].min).inject(1) { |count, step| count * (size - step + 1) / step }
  end

  def self.combination_count(array, length) = binomial(array.size, length)

  def self.repeated_combination_count(array, length) = length == 0 ? 1 : binomial(array.size + length - 1, length)

  def self.permutation_count(array, length = nil)
    length = length.nil? ? array.size : Primitive.to_long(length)
    length.between?(0, array.size) ? (array.size - length + 1..array.size).inject(1, :*) : 0
  end

  def self.repeated_permutation_count(array, length) = length < 0 ? 0 : array.size**length
end
