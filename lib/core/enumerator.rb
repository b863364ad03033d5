# Enumerator. `each`, and the hidden variables that it reads, are in src/corelib/enumerator.rs.

class Enumerator
  def self.produce(initial = (absent = true), size: Float::INFINITY, &block)
    raise ArgumentError, "no block given" unless block

    producer = Producer.new(absent ? [] : [initial], block)
    producer.to_enum { size.respond_to?(:call) ? size.call : size }
  end

  def self.product(*factors, **keywords, &block)
    raise ArgumentError, "unknown keywords: #{keywords.keys.map(&:inspect).join(", ")}" unless keywords.empty?
    return Product.new(*factors) unless block

    Product.new(*factors).each(&block)
    nil
  end

  private def initialize(size = nil, &block)
    raise ArgumentError, "no block given" unless block

    Primitive.check_frozen(self)
    @size = size.nil? || size.respond_to?(:call) || size == Float::INFINITY ? size : Primitive.to_int(size)
    @receiver = Generator.new(&block)
    @method = :each
    @arguments = []
    self # rubocop:disable Lint/Void
  end

  private def initialize_copy(other)
    raise TypeError, "can't copy execution context" if Primitive.hidden(other, :fiber)

    super
  end

  def size
    raise ArgumentError, "uninitialized enumerator" unless @method
    return Primitive.call(@size, @receiver, *@arguments) if Symbol === @size
    return @size unless @size.respond_to?(:call)

    @keywords ? @size.call(*@arguments[..-2], **@arguments[-1]) : @size.call(*@arguments)
  end

  def inspect
    return "#<#{self.class}: uninitialized>" unless @method

    Primitive.guard_recursion(:inspect, self, nil, "#<#{self.class}: ...>") do
      receiver, name, arguments = @origin || [@receiver, @method, @arguments]
      call = ":#{name}#{Primitive::Enumerator.inspect_arguments(arguments)}" if name
      "#<#{self.class}: #{Primitive.inspect_of(receiver)}#{call}>"
    end
  end

  def +(other) = chain(other)

  def with_index(offset = (absent = true))
    return Primitive::Enumerable.sized_enumerator(self, :with_index, *([offset] unless absent)) unless block_given?

    index = absent || offset.nil? ? -1 : Primitive.to_int(offset) - 1
    protocol(self).each { |packed| yield packed, index += 1 }
  end

  def each_with_index
    return Primitive::Enumerable.sized_enumerator(self, :each_with_index) unless block_given?

    index = -1
    protocol(self).each { |packed| yield packed, index += 1 }
  end

  def with_object(memo)
    return Primitive::Enumerable.sized_enumerator(self, :with_object, memo) unless block_given?

    protocol(self).each { |packed| yield packed, memo }
    memo
  end
  alias each_with_object with_object

  def next
    values = next_values
    values.size > 1 ? values : values[0]
  end

  def peek = Primitive::Enumerable.pack(peek_values)

  def next_values
    values = @ahead
    @ahead = nil
    values || @fiber&.resume || advance
  end

  def peek_values = (@ahead = next_values).dup

  def feed(value)
    Primitive.check_frozen(self)
    raise TypeError, "feed value already set" if @fed

    @fed = [value]
    nil
  end

  def rewind
    Primitive.check_frozen(self)
    @receiver.rewind if Primitive.responds_to?(@receiver, :rewind)
    @fiber = @ahead = @fed = @finished = nil
    self
  end

  # Starts `each` on a Fiber, unless it has ended. The Fiber gives the values of each yield, and at last nil.
  helper def advance
    unless @finished
      values = (@fiber = Fiber.new(blocking: true) { run_to_end }).resume
      return values if values
    end
    @fed = nil
    stop = StopIteration.new("iteration reached an end")
    Primitive.set_hidden(stop, :result, @finished[0])
    raise stop
  end

  helper def run_to_end
    result = protocol(self).each do |*values|
      Fiber.yield(values)
      take_fed if @fed
    end
    @finished = [result]
    nil
  ensure
    @fiber = nil
  end

  helper def take_fed
    fed = @fed[0]
    @fed = nil
    fed
  end
end

# What the block of `Enumerator.new` is given.
class Enumerator::Yielder
  private def initialize(&block)
    raise LocalJumpError, "no block given" unless block

    @block = block
    self # rubocop:disable Lint/Void
  end

  def yield(*values) = @block.call(*values)

  def <<(value)
    @block.call(value)
    self
  end

  def to_proc = method(:yield).to_proc
end

# The block of `Enumerator.new`, as something with an `each`.
class Enumerator::Generator
  include Enumerable

  private def initialize(&block)
    raise LocalJumpError, "no block given" unless block

    @block = block
    self # rubocop:disable Lint/Void
  end

  def each(*arguments, &block)
    raise ArgumentError, "uninitialized generator" unless @block

    @block.call(Enumerator::Yielder.new(&block), *arguments)
  end
end

# The sequence of `Enumerator.produce`.
class Enumerator::Producer
  private def initialize(initial, successor)
    @initial = initial
    @successor = successor
  end

  def each
    value = @initial.empty? ? @successor.call : @initial[0]
    begin
      while true
        yield value
        value = @successor.call(value)
      end
    rescue StopIteration => e
      e.result
    end
  end
end

module Primitive::Enumerator
  # A copy of an Enumerator that passes other arguments to its method.
  def self.with_arguments(enumerator, arguments)
    copy = enumerator.dup
    { arguments:, keywords: false, size: nil }.each { |name, value| Primitive.set_hidden(copy, name, value) }
    copy
  end

  def self.lazy_enumerator(enumerator)
    origin = %i[receiver method arguments].map { |name| Primitive.hidden(enumerator, name) }
    enumerator.lazy.tap { |lazy| Primitive.set_hidden(lazy, :origin, origin) }
  end

  # "(1, by: 2)", or nothing.
  def self.inspect_arguments(arguments)
    shown = arguments.map { |argument| Primitive.inspect_of(argument) }
    last = arguments.last
    shown[-1] = shown[-1][1..-2] if Hash === last && !last.empty? && last.keys.all?(Symbol)
    "(#{shown.join(", ")})" unless shown.empty?
  end
end
