# A list of numbers, which stands for a column beside a Matrix.
class Vector
  include ExceptionForMatrix
  include Enumerable

  class ZeroVectorError < StandardError; end

  class << self
    private :new

    def [](*elements) = new(elements)
    def elements(list, copy = true) = new(copy ? Matrix.array_of(list).dup : Matrix.array_of(list))
    def zero(size) = size < 0 ? raise(ArgumentError, "invalid size (#{size} for 0..)") : new(Array.new(size, 0))

    def basis(size:, index:)
      raise ArgumentError, "invalid size (#{size} for 1..)" if size < 1
      raise ArgumentError, "invalid index (#{index} for 0...#{size})" unless index.between?(0, size - 1)

      new(Array.new(size) { |place| place == index ? 1 : 0 })
    end

    def independent?(*vectors)
      vectors.each { |vector| vectors.first.check_alike(checked(vector)) }
      Matrix.rows(vectors).rank == vectors.size
    end

    helper def checked(vector) = Vector === vector ? vector : raise(TypeError, "expected Vector, got #{vector.class}")

    # The places that an index or a Range names among `size`. They must all exist.
    helper def span(index, size, noun)
      unless Range === index
        place = Primitive.to_int(index)
        return (place % size)..(place % size) if place.between?(-size, size - 1)

        raise IndexError, "given #{noun == "vector" ? "index" : noun} #{place} is outside of #{-size}...#{size}"
      end
      first, last = [index.begin || 0, index.end || -1].map { |bound| bound < 0 ? bound + size : bound }
      last -= 1 if index.exclude_end? && index.end
      return first..last if first >= 0 && first <= last && last < size

      raise IndexError, "given range #{index} is outside of #{noun} dimensions: 0...#{size}"
    end
  end

  def initialize(elements)
    @elements = elements
  end

  def size = @elements.size
  def [](index) = @elements[index]
  alias element []
  alias component []

  def []=(index, value)
    raise FrozenError, "can't modify frozen Vector" if frozen?

    places = Vector.span(index, size, "vector")
    if Range === index && (Vector === value || Matrix === value)
      raise ErrDimensionMismatch if Matrix === value && value.row_count != 1

      elements = value.each.to_a
      raise ArgumentError, "vector to be set has wrong size" unless elements.size == places.size
    end
    @elements[places] = elements || Array.new(places.size, value)
  end

  def each(&block) = block ? tap { @elements.each(&block) } : to_enum(:each)
  def collect(&block) = block ? self.class.elements(@elements.map(&block), false) : to_enum(:collect)
  alias map collect

  def collect!(&block)
    return to_enum(:collect!) unless block
    raise FrozenError, "can't modify frozen Vector" if frozen?

    tap { @elements.map!(&block) }
  end
  alias map! collect!

  # These go through two lists side by side.
  def each2(other, &block) = collect2(other, &block).then { block ? self : to_enum(:each2, other) }
  def map2(other, &block) = block ? self.class.elements(collect2(other, &block), false) : to_enum(:map2, other)

  def collect2(other)
    raise TypeError, "Integer is not like Vector" if Integer === other

    check_alike(other)
    block_given? ? Array.new(size) { |index| yield @elements[index], other[index] } : to_enum(:collect2, other)
  end

  def coerce(other) = Matrix::Scalar.pair(other, self)
  def +@ = self
  def -@ = map(&:-@)
  def +(other) = Vector === other ? map2(other) { |left, right| left + right } : as_column(:+, other)
  def -(other) = Vector === other ? map2(other) { |left, right| left - right } : as_column(:-, other)

  def *(other)
    raise ErrOperationNotDefined, [:*, self.class, other.class] if Vector === other

    Numeric === other ? map { |element| element * other } : as_column(:*, other)
  end

  def /(other)
    raise ErrOperationNotDefined, [:/, self.class, other.class] if Vector === other || Matrix === other

    Numeric === other ? map { |element| element / other } : as_column(:/, other)
  end

  def inner_product(other) = collect2(other) { |left, right| left * right.conj }.inject(0, :+)
  alias dot inner_product

  # In n dimensions it takes n - 2 others.
  def cross_product(*others)
    raise ErrOperationNotDefined, "cross product is not defined on vectors of dimension #{size}" if size < 2
    raise ArgumentError, "wrong number of arguments (#{others.size} for #{size - 2})" unless others.size == size - 2

    others.each { |other| check_alike(Vector.checked(other)) }
    if size == 3
      (a, b, c), (x, y, z) = to_a, others.first.to_a
      return Vector[(b * z) - (c * y), (c * x) - (a * z), (a * y) - (b * x)]
    end
    square = Matrix.rows([self, *others, self])
    Vector.elements(Array.new(size) { |index| square.cofactor(size - 1, index) })
  end
  alias cross cross_product

  def magnitude = Math.sqrt(@elements.inject(0) { |sum, element| sum + element.abs2 })
  alias r magnitude
  alias norm magnitude

  def normalize = zero? ? raise(ZeroVectorError, "Zero vectors can not be normalized") : self / magnitude

  def angle_with(other)
    raise TypeError, "Expected a Vector, got a #{other.class}" unless Vector === other

    check_alike(other)
    raise ZeroVectorError, "Can't get angle of zero vector" if zero? || other.zero?

    cosine = inner_product(other) / (magnitude * other.magnitude)
    cosine >= 1 ? 0 : Math.acos([cosine, -1].max)
  end

  def independent?(*others) = self.class.independent?(self, *others)
  def zero? = all?(&:zero?)
  def round(digits = 0) = map { |element| element.round(digits) }

  def ==(other) = Vector === other && @elements == other.elements
  def eql?(other) = Vector === other && @elements.eql?(other.elements)
  def hash = @elements.hash

  def freeze
    @elements.freeze
    super
  end

  def covector = Matrix.row_vector(self)
  def to_matrix = Matrix.column_vector(self)
  def to_a = @elements.dup
  def to_s = "Vector[#{@elements.join(", ")}]"
  def inspect = "Vector#{@elements.inspect}"

  protected

  attr_reader :elements

  private

  def initialize_copy(original)
    @elements = original.to_a
  end

  helper def check_alike(other) = size == other.size || raise(ErrDimensionMismatch)

  helper def as_column(operator, other)
    Matrix === other ? to_matrix.public_send(operator, other) : Matrix::Scalar.through_coercion(self, operator, other)
  end
end
