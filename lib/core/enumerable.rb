# Enumerable, for anything with an `each`: searching, filtering and folding.
#
# A block written `|packed|` gets several yielded values as one Array. One written `|*values|` passes them
# on apart, as these methods do in CRuby.

module Enumerable
  def to_a(*arguments, **keywords)
    all = []
    protocol(self).each(*arguments, **keywords) do |packed|
      all << packed
      nil # rubocop:disable Lint/Void -- it is what `yield` answers in `each`
    end
    all
  end
  alias entries to_a

  def to_h(*arguments)
    hash = {}
    if block_given?
      protocol(self).each(*arguments) { |*values| Primitive::Enumerable.store_pair(hash, yield(*values)) }
    else
      protocol(self).each(*arguments) { |packed| Primitive::Enumerable.store_pair(hash, packed) }
    end
    hash
  end

  def to_set(klass = Primitive::ABSENT, *arguments, &block)
    return Set.new(self, &block) if Primitive::ABSENT.equal?(klass)

    Primitive.warn_deprecated("passing arguments to Enumerable#to_set is deprecated")
    klass.new(self, *arguments, &block)
  end

  def map(&block)
    return Primitive::Enumerable.sized_enumerator(self, :map) unless block

    results = []
    # An `each` that looks at its block's arity must see that of ours.
    case block.arity
    when 1 then protocol(self).each { |first| results << yield(first) }
    when 2 then protocol(self).each { |first, second| results << yield(first, second) }
    else protocol(self).each { |*values| results << yield(*values) }
    end
    results
  end
  alias collect map

  def flat_map
    return Primitive::Enumerable.sized_enumerator(self, :flat_map) unless block_given?

    results = []
    protocol(self).each do |*values|
      result = yield(*values)
      nested = Primitive.try_convert(result, Array, :to_ary)
      nested ? results.concat(nested) : results << result
    end
    results
  end
  alias collect_concat flat_map

  def select
    return Primitive::Enumerable.sized_enumerator(self, :select) unless block_given?

    chosen = []
    protocol(self).each { |packed| chosen << packed if yield packed }
    chosen
  end
  alias filter select
  alias find_all select

  def reject
    return Primitive::Enumerable.sized_enumerator(self, :reject) unless block_given?

    chosen = []
    protocol(self).each { |packed| chosen << packed unless yield packed }
    chosen
  end

  def filter_map
    return Primitive::Enumerable.sized_enumerator(self, :filter_map) unless block_given?

    results = []
    protocol(self).each do |*values|
      result = yield(*values)
      results << result if result
    end
    results
  end

  def compact
    present = []
    protocol(self).each { |packed| present << packed unless NilClass === packed }
    present
  end

  def grep(pattern, &block) = Primitive::Enumerable.grep(self, pattern, true, block)

  def grep_v(pattern, &block) = Primitive::Enumerable.grep(self, pattern, false, block)

  def uniq
    firsts = {}
    if block_given?
      protocol(self).each { |*values| Primitive::Enumerable.store_if_new(firsts, yield(*values), Primitive::Enumerable.pack(values)) }
    else
      protocol(self).each { |packed| Primitive::Enumerable.store_if_new(firsts, packed, packed) }
    end
    firsts.values
  end

  def find(if_none = nil)
    return Primitive::Enumerator.enumerator(self, :find, if_none ? [if_none] : [], nil) unless block_given?

    protocol(self).each { |packed| return packed if yield packed }
    if_none&.call
  end
  alias detect find

  def find_index(target = (absent = true))
    return Primitive::Enumerator.enumerator(self, :find_index, [], nil) if absent && !block_given?

    Primitive.warn_here("given block not used") if !absent && block_given?
    index = 0
    if absent
      protocol(self).each { |*values| yield(*values) ? (return index) : index += 1 }
    else
      protocol(self).each { |packed| Primitive.equal(packed, target) ? (return index) : index += 1 }
    end
    nil
  end

  def include?(target)
    protocol(self).each { |packed| return true if Primitive.equal(packed, target) }
    false
  end
  alias member? include?

  def all?(pattern = Primitive::ABSENT, &block) = Primitive::Enumerable.count_matches(self, pattern, false, 1, &block) == 0

  def any?(pattern = Primitive::ABSENT, &block) = Primitive::Enumerable.count_matches(self, pattern, true, 1, &block) == 1

  def none?(pattern = Primitive::ABSENT, &block) = Primitive::Enumerable.count_matches(self, pattern, true, 1, &block) == 0

  def one?(pattern = Primitive::ABSENT, &block) = Primitive::Enumerable.count_matches(self, pattern, true, 2, &block) == 1

  def count(target = (absent = true))
    count = 0
    if !absent
      Primitive.warn_here("given block not used") if block_given?
      protocol(self).each { |packed| count += 1 if Primitive.equal(packed, target) }
    elsif block_given?
      protocol(self).each { |*values| count += 1 if yield(*values) }
    else
      protocol(self).each { count += 1 }
    end
    count
  end

  def first(count = (absent = true))
    return Primitive::Enumerable.take(self, count) unless absent

    protocol(self).each { |packed| return packed } # rubocop:disable Lint/UnreachableLoop
    nil
  end

  def take(count) = Primitive::Enumerable.take(self, count)

  def take_while
    return Primitive::Enumerator.enumerator(self, :take_while, [], nil) unless block_given?

    taken = []
    protocol(self).each do |*values|
      return taken unless yield(*values)

      taken << Primitive::Enumerable.pack(values)
    end
    taken
  end

  def drop(count)
    count = Primitive::Enumerable.to_count(count, "attempt to drop negative size")
    rest = []
    protocol(self).each { |packed| count == 0 ? rest << packed : count -= 1 }
    rest
  end

  def drop_while
    return Primitive::Enumerator.enumerator(self, :drop_while, [], nil) unless block_given?

    rest = []
    protocol(self).each { |packed| rest << packed unless rest.empty? && yield(packed) }
    rest
  end

  def inject(*arguments)
    unless (block_given? ? 0 : 1) <= arguments.size && arguments.size <= 2
      raise ArgumentError, "wrong number of arguments (given #{arguments.size}, expected 1..2)"
    end

    Primitive.warn_here("given block not used") if block_given? && arguments.size == 2 && $VERBOSE
    name = Primitive.to_sym(arguments.pop) if arguments.size == 2 || !block_given?
    started = !arguments.empty?
    memo = arguments[0]
    protocol(self).each do |packed|
      if started
        memo = name ? Primitive::Enumerable.call_public(memo, name, packed) : yield(memo, packed)
      else
        memo = packed
        started = true
      end
    end
    memo
  end
  alias reduce inject

  def sum(initial = 0)
    sum = Primitive::Enumerable.start_sum(initial)
    if block_given?
      protocol(self).each { |packed| Primitive::Enumerable.add_to_sum(sum, yield(packed)) }
    else
      protocol(self).each { |packed| Primitive::Enumerable.add_to_sum(sum, packed) }
    end
    Primitive::Enumerable.finish_sum(sum)
  end

  def tally(counts = {})
    counts = Primitive.to_hash(counts)
    Primitive.check_frozen(counts)
    protocol(self).each { |packed| Primitive::Enumerable.add_to_tally(counts, packed) }
    counts
  end

  def each_entry(*arguments)
    return Primitive::Enumerable.sized_enumerator(self, :each_entry, *arguments) unless block_given?

    protocol(self).each(*arguments) { |packed| yield packed }
    self
  end

  def each_with_index(*arguments)
    return Primitive::Enumerable.sized_enumerator(self, :each_with_index, *arguments) unless block_given?

    index = -1
    protocol(self).each(*arguments) { |packed| yield packed, index += 1 }
    self
  end

  def each_with_object(memo)
    return Primitive::Enumerable.sized_enumerator(self, :each_with_object, memo) unless block_given?

    protocol(self).each { |packed| yield packed, memo }
    memo
  end

  def reverse_each(*arguments, &block)
    return Primitive::Enumerable.sized_enumerator(self, :reverse_each, *arguments) unless block

    Primitive::Enumerable.elements_of(self, *arguments).reverse_each(&block)
    self
  end

  def cycle(times = nil, &block)
    return Primitive::Enumerator.enumerator(self, :cycle, times.nil? ? [] : [times], :"Enumerable.cycle_size") unless block

    times = Primitive.to_long(times) unless times.nil?
    return if times && times <= 0

    seen = []
    protocol(self).each do |packed|
      seen << packed
      yield packed
    end
    seen.cycle(times && times - 1, &block)
  end

  def zip(*others)
    arrays = others.map { |other| Primitive.try_convert(other, Array, :to_ary) }
    cursors = others.map { |other| Primitive::Enumerable.check_each(other).to_enum(:each) } unless arrays.all?
    rows = [] unless block_given?
    index = -1
    protocol(self).each do |packed|
      index += 1
      row = cursors ? Primitive::Enumerable.advance_all(cursors) : arrays.map { |array| array[index] }
      row.unshift(packed)
      rows ? rows << row : yield(row)
    end
    rows
  end

  def chain(*others)
    chain = Enumerator::Chain.new(self, *others)
    Enumerator::Lazy === self || others.any?(Enumerator::Lazy) ? chain.lazy : chain
  end

  def lazy = Enumerator::Lazy.allocate.wrap(self)
end

module Primitive::Enumerable
  def self.sized_enumerator(receiver, name, *arguments) = Primitive::Enumerator.enumerator(receiver, name, arguments, :"Enumerable.receiver_size")

  def self.receiver_size(receiver, *) = (receiver.size if Primitive.responds_to?(receiver, :size))

  def self.cycle_size(receiver, times = nil)
    size = receiver_size(receiver)
    return size if size.nil? || size == 0

    times.nil? ? Float::INFINITY : size * [Primitive.to_long(times), 0].max
  end

  # What a block written `|packed|` would get for these values.
  def self.pack(values) = values.size <= 1 ? values[0] : values

  def self.to_count(count, complaint)
    count = Primitive.to_long(count)
    count < 0 ? raise(ArgumentError, complaint) : count
  end

  def self.elements_of(enumerable, *arguments)
    all = []
    protocol(enumerable).each(*arguments) { |packed| all << packed }
    all
  end

  def self.take(enumerable, count)
    count = to_count(count, "attempt to take negative size")
    taken = []
    protocol(enumerable).each { |packed| return taken if (taken << packed).size == count } unless count == 0
    taken
  end

  # Counts the elements whose truth, by the pattern or else the block, is `wanted`. It stops at `enough`.
  def self.count_matches(enumerable, pattern, wanted, enough)
    count = 0
    if !Primitive::ABSENT.equal?(pattern)
      Primitive.warn_here("given block not used") if block_given?
      protocol(enumerable).each { |packed| return count if (protocol(pattern) === packed ? wanted : !wanted) && (count += 1) == enough }
    elsif block_given?
      protocol(enumerable).each { |*values| return count if (yield(*values) ? wanted : !wanted) && (count += 1) == enough }
    else
      protocol(enumerable).each { |packed| return count if (packed ? wanted : !wanted) && (count += 1) == enough }
    end
    count
  end

  def self.grep(enumerable, pattern, wanted, block)
    results = []
    is_regexp = Regexp === pattern
    is_quiet = !block && Primitive.class_of(pattern) == Regexp
    protocol(enumerable).each do |packed|
      matches =
        if is_regexp
          is_quiet && String === packed ? pattern.match?(packed) : grep_matches?(pattern, packed, block)
        else
          protocol(pattern) === packed
        end
      results << (block ? block.call(packed) : packed) if matches ? wanted : !wanted
    end
    results
  end

  # The block, or the rest of a lazy pipeline, sees a Regexp's match as `$~`.
  def self.grep_matches?(pattern, value, block, lazy: false)
    matches = protocol(pattern) === value
    Primitive::Regexp.set_caller_match($~, block) if Regexp === pattern && (block || lazy)
    matches ? true : false
  end

  def self.check_each(other)
    return other if Primitive.responds_to?(other, :each)

    raise TypeError, "wrong argument type #{Primitive.class_of(other)} (must respond to :each)"
  end

  def self.take_for_zip(other, count) = take(check_each(other), count)

  # The next value of each Enumerator. One that has ended is replaced by nil, and gives nil.
  def self.advance_all(cursors)
    Array.new(cursors.size) do |index|
      cursors[index]&.next
    rescue StopIteration
      cursors[index] = nil
    end
  end
end
