# autoload: true
# Several collections, one after another.
class Enumerator::Chain < Enumerator
  def initialize(*parts) # rubocop:disable Lint/MissingSuper
    @parts = parts
    @reached = 0
    self # rubocop:disable Lint/Void
  end

  def each(*arguments, &block)
    return arguments.empty? ? self : to_enum(:each, *arguments) unless block

    parts.each_with_index do |part, index|
      @reached = index + 1 unless frozen?
      protocol(part).each(*arguments, &block)
    end
    self
  end

  def size
    parts.sum do |part|
      size = Primitive::Enumerable.receiver_size(part)
      Integer === size ? size : (return size)
    end
  end

  def rewind
    parts.first(@reached).reverse_each { |part| part.rewind if part.respond_to?(:rewind) }
    @reached = 0
    super
  end

  def inspect = Primitive::Enumerator.inspect_compound(self, @parts)

  helper def parts = @parts || raise(ArgumentError, "uninitialized chain")
end

# Every way of taking one element from each of several collections.
class Enumerator::Product < Enumerator
  def initialize(*factors, **keywords) # rubocop:disable Lint/MissingSuper
    raise ArgumentError, "unknown keywords: #{keywords.keys.map(&:inspect).join(", ")}" unless keywords.empty?

    @factors = factors
    self # rubocop:disable Lint/Void
  end

  def each(&block)
    complete([], block) if block
    self
  end

  def size
    sizes = factors.map { |factor| Primitive::Enumerable.receiver_size(factor) }
    return 0 if sizes.include?(0)

    sizes.inject(1, :*) if sizes.all? { |size| Integer === size || Float::INFINITY == size }
  end

  def rewind
    factors.each { |factor| factor.rewind if factor.respond_to?(:rewind) }
    super
  end

  def inspect = Primitive::Enumerator.inspect_compound(self, @factors)

  def initialize_copy(other)
    return self if equal?(other)

    super
    @factors = other.factors
    self
  end

  helper def factors = @factors || raise(ArgumentError, "uninitialized product")

  helper def complete(row, block)
    return block.call(row) if row.size == factors.size

    factors[row.size].each_entry { |value| complete([*row, value], block) }
  end
end

module Primitive::Enumerator
  def self.inspect_compound(enumerator, parts)
    Primitive.guard_recursion(:inspect, enumerator, nil, "#<#{enumerator.class}: ...>") do
      "#<#{enumerator.class}: #{parts ? parts.inspect : "uninitialized"}>"
    end
  end
end
