# Enumerable: sorting, and finding the extremes.

module Enumerable
  def sort(&block) = Primitive::Enumerable.elements_of(self).sort!(&block)

  def sort_by
    return Primitive::Enumerable.sized_enumerator(self, :sort_by) unless block_given?

    values = []
    keys = []
    protocol(self).each do |packed|
      keys << yield(packed)
      values << packed
    end
    index = -1
    values.sort_by! { keys[index += 1] }
  end

  def min(count = nil, &block)
    count.nil? ? Primitive::Enumerable.extreme(self, -1, &block) : Primitive::Enumerable.elements_of(self).min(count, &block)
  end

  def max(count = nil, &block)
    count.nil? ? Primitive::Enumerable.extreme(self, 1, &block) : Primitive::Enumerable.elements_of(self).max(count, &block)
  end

  def minmax(&block) = Primitive::Enumerable.elements_of(self).minmax(&block)

  def min_by(count = nil, &block)
    return Primitive::Enumerable.sized_enumerator(self, :min_by, *[count].compact) unless block
    return Primitive::Enumerable.extreme_by(self, -1, &block) if count.nil?

    count = Primitive::Enumerable.to_count(count, "negative size (#{count})")
    Primitive::Enumerable.extremes_by(Primitive::Enumerable.elements_of(self), count, -1, &block)
  end

  def max_by(count = nil, &block)
    return Primitive::Enumerable.sized_enumerator(self, :max_by, *[count].compact) unless block
    return Primitive::Enumerable.extreme_by(self, 1, &block) if count.nil?

    count = Primitive::Enumerable.to_count(count, "negative size (#{count})")
    Primitive::Enumerable.extremes_by(Primitive::Enumerable.elements_of(self), count, 1, &block)
  end

  def minmax_by
    return Primitive::Enumerable.sized_enumerator(self, :minmax_by) unless block_given?

    keyed = []
    protocol(self).each { |packed| keyed << [packed, yield(packed)] }
    [keyed.min_by { it.last }&.first, keyed.max_by { it.last }&.first]
  end
end

module Primitive::Enumerable
  # The element furthest in `direction`, which is -1 or 1.
  def self.extreme(enumerable, direction, &block)
    return extreme_in_order(enumerable, direction) unless block

    best = started = nil
    protocol(enumerable).each do |packed|
      best = packed if !started || order(packed, best, &block) == direction
      started = true
    end
    best
  end

  def self.extreme_in_order(enumerable, direction)
    best = started = nil
    protocol(enumerable).each { |packed| best = packed if started ? order(packed, best) == direction : (started = true) }
    best
  end

  def self.extreme_by(enumerable, direction)
    best = best_key = started = nil
    protocol(enumerable).each do |packed|
      key = yield packed
      best, best_key = packed, key if !started || order(key, best_key) == direction
      started = true
    end
    best
  end
end
