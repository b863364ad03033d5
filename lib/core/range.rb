# Range, for ends of any kind.

class Range
  def to_s = "#{self.begin}#{exclude_end? ? "..." : ".."}#{self.end}"

  def inspect
    dots = exclude_end? ? "..." : ".."
    Primitive.guard_recursion(:inspect, self, nil, "(... #{dots} ...)") do
      first = Primitive.inspect_of(self.begin) unless NilClass === self.begin && !(NilClass === self.end)
      last = Primitive.inspect_of(self.end) unless NilClass === self.end && !(NilClass === self.begin)
      "#{first}#{dots}#{last}"
    end
  end

  def minmax(&block) = block ? super : [max, min].reverse!

  def reverse_each(&block)
    return Primitive::Enumerator.enumerator(self, :reverse_each, [], :"Range.reversed_range_size") unless block

    first, last = self.begin, self.end
    Primitive::Range.refuse_iteration(last) if NilClass === last
    return super unless Integer === last && (Integer === first || NilClass === first)

    (exclude_end? ? last - 1 : last).step(first, -1, &block)
    self
  end

  def %(step, &block) = Primitive::Range.range_step(self, :%, [step], &block)

  def to_set(*arguments, &block)
    raise RangeError, "cannot convert endless range to a set" if NilClass === self.end

    super
  end
end

module Primitive::Range
  def self.last_members(range, count)
    return range.to_a.last(count) unless Integer === range.end && (Integer === range.begin || NilClass === range.begin)

    stop = range.exclude_end? ? range.end : range.end + 1
    ([stop - Primitive::Enumerable.to_count(count, "negative array size"), range.begin].compact.max...stop).to_a
  end

  def self.greatest_members(range, count)
    count = Primitive::Enumerable.to_count(count, "negative array size (or size too big)")
    Integer === range.begin && Integer === range.end ? range.last(count).reverse! : range.reverse_each.first(count)
  end

  def self.range_size(range)
    first, last = range.begin, range.end
    unless Integer === first
      return if !(Numeric === first) && first.respond_to?(:succ)

      refuse_iteration(first)
    end
    return Float::INFINITY if last.nil?

    step_count(first, last, 1, range.exclude_end?) if Numeric === last
  end

  def self.range_bsearch(range, &block)
    first, last = range.begin, range.end
    ends = [first, last].compact
    floats = ends.any?(Float) && ends.all?(Numeric)
    unless floats || (ends.any? && ends.all?(Integer))
      raise TypeError, "can't do binary search for #{Primitive.class_of(first)}"
    end
    return Primitive::Enumerator.enumerator(range, :bsearch, [], nil) unless block
    return bisect_floats((first || -Float::INFINITY).to_f, (last || Float::INFINITY).to_f, range.exclude_end?, &block) if floats

    last -= 1 if last && range.exclude_end?
    first ||= gallop(last, -1, &block)
    bisect(first, last || gallop(first, 1, &block), &block)
  end

  # Searches the Integers from `low` to `high`, which may be of any size.
  def self.bisect(low, high)
    found = nil
    while low <= high
      middle = (low + high + 1) >> 1
      direction = bisect_direction(answer = yield(middle))
      return middle if direction == 0

      found = middle if true.equal?(answer)
      direction < 0 ? high = middle - 1 : low = middle + 1
    end
    found
  end

  def self.refuse_iteration(value) = raise(TypeError, "can't iterate from #{Primitive.class_of(value)}")

  def self.reversed_range_size(range)
    first, last = range.begin, range.end
    refuse_iteration(last) if last.nil?
    return Integer === last ? Float::INFINITY : refuse_iteration(last) if first.nil?

    refuse_iteration(last) if Numeric === first && !(Integer === first) && Integer === last
    range.size
  end

  def self.range_each(range, &block)
    first, last = range.begin, range.end
    if Integer === first && NilClass === last
      first.step(&block)
    elsif Symbol === first && (Symbol === last || NilClass === last)
      range_each(Range.new(first.to_s, last&.to_s, range.exclude_end?)) { |name| yield name.to_sym }
    elsif String === first && !(NilClass === last)
      first.upto(last, range.exclude_end?, &block)
    else
      refuse_iteration(first) unless Primitive.responds_to?(first, :succ)
      walk_range(range, -1, block, &:succ)
    end
    range
  end

  # Calls `visit` from the beginning on, while the comparison with the end gives `direction`. The block advances.
  def self.walk_range(range, direction, visit)
    value, last = range.begin, range.end
    while (side = NilClass === last ? direction : partial_order(value, last)) == direction
      visit.call(value)
      value = yield value
    end
    visit.call(value) if side == 0 && !range.exclude_end?
  end

  def self.range_step(range, name, arguments, &block)
    first, last = range.begin, range.end
    step = arguments.fetch(0, 1)
    numeric = Numeric === first || (NilClass === first && Numeric === last)
    textual = !numeric && (String === first || Symbol === first)
    raise ArgumentError, "step is required for non-numeric ranges" if arguments.empty? && !numeric && !textual
    raise ArgumentError, "step can't be 0" if Numeric === first && Primitive.equal(step, 0)

    arithmetic = numeric && Numeric === step && (Numeric === last || NilClass === last)
    unless block
      return arithmetic_sequence(range, name, arguments, first, last, step, range.exclude_end?) if arithmetic
      raise ArgumentError, "#step for non-numeric beginless ranges is meaningless" if NilClass === first

      return Primitive::Enumerator.enumerator(range, name, arguments, nil)
    end
    raise ArgumentError, "#step iteration for beginless ranges is meaningless" if NilClass === first

    if arithmetic
      each_step(first, last, step, range.exclude_end?, &block)
    elsif textual && Integer === step
      each_nth(range, step, &block)
    else
      step_by_adding(range, step, block)
    end
    range
  end

  def self.each_nth(range, step)
    raise ArgumentError, step == 0 ? "step can't be 0" : "step can't be negative" if step <= 0

    index = -1
    range_each(range) { |value| yield value if (index += 1) % step == 0 }
  end

  def self.step_by_adding(range, step, block)
    first, last = range.begin, range.end
    direction = NilClass === last ? -1 : partial_order(first, last)
    # A step that leads away from the end, or nowhere, yields nothing.
    return unless NilClass === last || direction == 0 || partial_order(first, protocol(first) + step) == direction

    direction == 0 ? (block.call(first) unless range.exclude_end?) : walk_range(range, direction, block) { protocol(it) + step }
  end

  def self.range_includes?(range, value)
    first, last = range.begin, range.end
    return strings_include?(range, value) if String === first && String === last

    ends = [first, last]
    samples = ends.all?(NilClass) ? [value] : ends
    linear = samples.any? { |sample| Numeric === sample || Time === sample || Primitive.responds_to?(sample, :to_int) }
    return range_covers?(range, value) if linear
    raise TypeError, "cannot determine inclusion in beginless/endless ranges" if ends.any?(NilClass)

    yields?(range, value)
  end

  def self.strings_include?(range, value)
    return false unless (value = Primitive.try_convert(value, String, :to_str))
    return value.bytesize == 1 && range_covers?(range, value) if range.begin.bytesize == 1 && range.end.bytesize == 1

    yields?(range, value)
  end

  def self.yields?(range, value)
    range.each { |member| return true if Primitive.equal(member, value) }
    false
  end

  def self.range_covers_range?(range, other)
    return false if (other.end.nil? && !range.end.nil?) || (other.begin.nil? && !range.begin.nil?)
    return false unless reaches?(other.begin, other) && (other.begin.nil? || range_covers?(range, other.begin))
    return true if range.end.nil? && !other.end.nil?
    return false unless (side = partial_order(range.end, other.end))
    return side >= (range.exclude_end? && !other.exclude_end? ? 1 : 0) if range.exclude_end? || !other.exclude_end?

    side >= 0 || greatest_within?(other, range.end)
  end

  def self.greatest_within?(range, limit)
    greatest = range.max
    !greatest.nil? && Primitive::Enumerable.order(limit, greatest) >= 0
  rescue TypeError
    false
  end

  # Strides ever further from `start`, to an Integer at or beyond what `bsearch` is looking for.
  def self.gallop(start, stride)
    stride *= 2 while bisect_direction(yield(start + stride)) == (stride <=> 0)
    start + stride
  end

  # How many numbers there are from `first` to `last`. For Floats it allows for their rounding errors.
  def self.step_count(first, last, step, exclusive)
    return Float::INFINITY if last.nil? || step == 0
    return float_step_count(first.to_f, last.to_f, step.to_f, exclusive) if Float === first || Float === last || Float === step

    steps = (last - first).div(step)
    [exclusive && first + steps * step == last ? steps : steps + 1, 0].max
  end

  def self.float_step_count(first, last, step, exclusive)
    return (step > 0 ? first <= last : first >= last) ? 1 : 0 if step.infinite?

    steps = (last - first) / step
    return steps > 0 ? steps : 0 unless steps.finite?

    slack = [(first.abs + last.abs + (last - first).abs) / step.abs * Float::EPSILON, 0.5].min
    return steps < 0 ? 0 : (steps + slack).floor + 1 unless exclusive
    return 0 if steps <= 0

    count = steps < 1 ? 1 : (steps - slack).floor + 1
    (count * step + first <=> last) == (first <=> last) ? count + 1 : count
  end

  def self.each_step(first, last, step, exclusive, &block)
    return first.step(last, step, &block) unless exclusive && last
    return first.step(last - (step <=> 0), step, &block) if Integer === first && Integer === last && Integer === step

    if [first, last, step].any?(Float)
      count = step_count(first, last, step, true)
      first.step(last, step) { |value| (count -= 1) < 0 ? break : yield(value) }
    else
      first.step(last, step) { |value| yield value unless value == last }
    end
  end

  # An Enumerator::ArithmeticSequence that shows itself as the call `receiver.name(*arguments)`.
  def self.arithmetic_sequence(receiver, name, arguments, first, last, step, exclusive)
    allocate_sequence(Enumerator::ArithmeticSequence).set_terms([receiver, name, arguments], first, last, step, exclusive)
  end
end
