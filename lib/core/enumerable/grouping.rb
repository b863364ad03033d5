# Enumerable: splitting the elements into groups, slices and runs.

module Enumerable
  def partition
    return Primitive::Enumerable.sized_enumerator(self, :partition) unless block_given?

    accepted = []
    refused = []
    protocol(self).each { |packed| (yield(packed) ? accepted : refused) << packed }
    [accepted, refused]
  end

  def group_by
    return Primitive::Enumerable.sized_enumerator(self, :group_by) unless block_given?

    groups = {}
    protocol(self).each { |packed| (groups[yield(packed)] ||= []) << packed }
    groups
  end

  def each_slice(size)
    size = Primitive.to_long(size)
    raise ArgumentError, "invalid slice size" if size <= 0
    return Primitive::Enumerator.enumerator(self, :each_slice, [size], :"Enumerable.slice_count") unless block_given?

    slice = []
    protocol(self).each do |packed|
      next if (slice << packed).size < size

      full = slice
      slice = []
      yield full
    end
    yield slice unless slice.empty?
    self
  end

  def each_cons(size)
    size = Primitive.to_long(size)
    raise ArgumentError, "invalid size" if size <= 0
    return Primitive::Enumerator.enumerator(self, :each_cons, [size], :"Enumerable.window_count") unless block_given?

    window = []
    protocol(self).each do |packed|
      window.shift if window.size == size
      yield window.dup if (window << packed).size == size
    end
    self
  end

  def chunk(&block)
    return Primitive::Enumerable.sized_enumerator(self, :chunk) unless block

    Enumerator.new do |yielder|
      run = run_key = nil
      protocol(self).each do |packed|
        key = block.call(packed)
        next run << packed if run && :_alone != key && Primitive.equal(run_key, key)

        yielder << [run_key, run] if run
        run_key = key
        run = Primitive::Enumerable.separator_key?(key) ? nil : [packed]
      end
      yielder << [run_key, run] if run
      nil
    end
  end

  def slice_when(&block)
    raise ArgumentError, "tried to create Proc object without a block" unless block

    Primitive::Enumerable.runs(self) { |run, value| run && block.call(run.last, value) }
  end

  def chunk_while(&block)
    raise ArgumentError, "tried to create Proc object without a block" unless block

    Primitive::Enumerable.runs(self) { |run, value| run && !block.call(run.last, value) }
  end

  def slice_before(*pattern, &block)
    raise ArgumentError, "both pattern and block are given" if block && !pattern.empty?

    test = block || Primitive::Enumerable.only_argument(pattern)
    Primitive::Enumerable.runs(self) { |_, value| protocol(test) === value }
  end

  def slice_after(*pattern, &block)
    raise ArgumentError, "both pattern and block are given" if block && !pattern.empty?

    test = block || Primitive::Enumerable.only_argument(pattern)
    Enumerator.new do |yielder|
      run = nil
      protocol(self).each do |packed|
        (run ||= []) << packed
        next unless protocol(test) === packed

        yielder << run
        run = nil
      end
      yielder << run if run
      nil
    end
  end
end

module Primitive::Enumerable
  def self.slice_count(receiver, length)
    size = receiver_size(receiver)
    size.nil? || size == Float::INFINITY ? size : (size + length - 1).div(length)
  end

  def self.window_count(receiver, length)
    size = receiver_size(receiver)
    size && [size - length + 1, 0].max
  end

  def self.only_argument(arguments)
    return arguments[0] if arguments.size == 1

    raise ArgumentError, "wrong number of arguments (given #{arguments.size}, expected 1)"
  end

  # Whether `chunk` drops the elements that have this key.
  def self.separator_key?(key)
    case key
    when nil, :_separator then true
    when :_alone then false
    when Symbol then key.start_with?("_") && raise("symbols beginning with an underscore are reserved")
    end
  end

  # An Enumerator of runs. The block is given the run so far, or nil, and says whether a value starts a new one.
  def self.runs(enumerable, &starts_run)
    Enumerator.new do |yielder|
      run = nil
      protocol(enumerable).each do |packed|
        if starts_run.call(run, packed) && run
          yielder << run
          run = nil
        end
        (run ||= []) << packed
      end
      yielder << run if run
      nil
    end
  end
end
