require "matrix/errors"

# A table of numbers. This file makes and reads one; the algebra is in the folder beside it.
class Matrix
  VERSION = "0.4.3".freeze

  include Enumerable
  include ExceptionForMatrix

  # The parts of a matrix that `each` and `map` can keep to, as tests of a row and a column.
  SELECTORS = { all: nil, diagonal: :==, off_diagonal: :!=, lower: :>=, strict_lower: :>, strict_upper: :<, upper: :<= }.freeze

  autoload :LUPDecomposition, "matrix/lup_decomposition"
  autoload :EigenvalueDecomposition, "matrix/eigenvalue_decomposition"

  class << self
    private :new

    def [](*rows) = rows(rows, false)

    def rows(rows, copy = true)
      rows = array_of(rows).map { |row| copy ? array_of(row).dup : array_of(row) }
      width = rows.first&.size || 0
      odd = rows.find { |row| row.size != width }
      raise ErrDimensionMismatch, "row size differs (#{odd.size} should be #{width})" if odd

      new(rows, width)
    end

    def columns(columns) = rows(columns, false).transpose
    def row_vector(row) = rows([row])
    def column_vector(column) = new(array_of(column).map { |element| [element] }, 1)

    def build(row_count, column_count = row_count)
      row_count, column_count = [row_count, column_count].map { |count| Primitive.to_int(count) }
      raise ArgumentError if row_count < 0 || column_count < 0
      return to_enum(:build, row_count, column_count) unless block_given?

      new(Array.new(row_count) { |row| Array.new(column_count) { |column| yield row, column } }, column_count)
    end

    def diagonal(*values) = build(values.size) { |row, column| row == column ? values[row] : 0 }
    def scalar(size, value) = diagonal(*Array.new(size, value))
    def identity(size) = scalar(size, 1)
    def zero(row_count, column_count = row_count) = build(row_count, column_count) { 0 }
    alias unit identity
    alias I identity

    def empty(row_count = 0, column_count = 0)
      raise ArgumentError, "One size must be 0" if row_count != 0 && column_count != 0
      raise ArgumentError, "Negative size" if row_count < 0 || column_count < 0

      new(Array.new(row_count) { [] }, column_count)
    end

    def vstack(*matrices)
      width = shared_size(matrices, :column_count, "columns")
      new(matrices.flat_map { |matrix| matrix.to_matrix.to_a }, width)
    end

    def hstack(*matrices)
      height = shared_size(matrices, :row_count, "rows")
      columns = matrices.flat_map { |matrix| matrix.to_matrix.transpose.to_a }
      new(columns, height).transpose
    end

    # Yields the elements that are in the same place in each.
    def combine(*matrices)
      return to_enum(:combine, *matrices) unless block_given?
      return empty if matrices.empty?

      first, *others = matrices = matrices.map { |matrix| matrix_of(matrix) }
      others.each { |other| first.check_same_shape(other) }
      build(first.row_count, first.column_count) { |row, column| yield matrices.map { |matrix| matrix[row, column] } }
    end

    helper def array_of(list) = Vector === list ? list.to_a : Primitive.to_ary(list)

    helper def matrix_of(object)
      object.respond_to?(:to_matrix) ? object.to_matrix : raise(TypeError, "Expected a Matrix but got a #{object.class}")
    end

    helper def shared_size(matrices, measure, noun)
      first, *others = matrices.map { |matrix| matrix_of(matrix).public_send(measure) }
      odd = others.find { |size| size != first }
      odd ? raise(ErrDimensionMismatch, "The given matrices must have #{first} #{noun}, but one has #{odd}") : first
    end
  end

  attr_reader :column_count
  alias column_size column_count

  def initialize(rows, column_count = rows[0].size)
    @rows = rows
    @column_count = column_count
  end

  def row_count = @rows.size
  alias row_size row_count

  def [](row, column) = @rows[row]&.[](column)
  alias element []
  alias component []

  # Either index may be a Range, and then the value may be a Vector or a Matrix that fills it.
  def []=(row, column, value)
    check_unfrozen
    down = Vector.span(row, row_count, "row")
    across = Vector.span(column, column_count, "column")
    block = Range === row || Range === column ? block_of(value, down.size, across.size, Range === row && Range === column) : [[value]]
    down.zip(block) { |index, elements| @rows[index][across] = elements }
  end

  def row(index, &block)
    elements = @rows[index]
    block ? tap { elements&.each(&block) } : elements && Vector.elements(elements)
  end

  def column(index, &block)
    elements = @rows.map { |row| row[index] } if index.between?(-column_count, column_count - 1)
    block ? tap { elements&.each(&block) } : elements && Vector.elements(elements, false)
  end

  def row_vectors = Array.new(row_count) { |index| row(index) }
  def column_vectors = Array.new(column_count) { |index| column(index) }

  def each(which = :all)
    block_given? ? each_with_index(which) { |element, _, _| yield element } : to_enum(:each, which)
  end

  def each_with_index(which = :all)
    return to_enum(:each_with_index, which) unless block_given?

    test = SELECTORS.fetch(which) { raise ArgumentError, "expected #{which.inspect} to be one of #{SELECTORS.keys.map(&:inspect).join(", ")}" }
    @rows.each_with_index do |elements, row|
      elements.each_with_index { |element, column| yield element, row, column if test.nil? || row.public_send(test, column) }
    end
    self
  end

  # The row and column of a value, or of what the block accepts. A last argument may name a part.
  def index(*arguments)
    raise ArgumentError, "wrong number of arguments(#{arguments.size} for 0-2)" if arguments.size > 2

    which = arguments.size == 2 || SELECTORS.key?(arguments.last) ? arguments.pop : :all
    return to_enum(:index, which) if arguments.empty? && !block_given?

    each_with_index(which) do |element, row, column|
      return [row, column] if arguments.empty? ? yield(element) : element == arguments.first
    end
    nil
  end
  alias find_index index

  def collect(which = :all, &block)
    return to_enum(:collect, which) unless block

    which == :all ? like(@rows.map { |row| row.map(&block) }) : dup.collect!(which, &block)
  end
  alias map collect

  def collect!(which = :all)
    return to_enum(:collect!, which) unless block_given?

    check_unfrozen
    each_with_index(which) { |element, row, column| @rows[row][column] = yield element }
  end
  alias map! collect!

  # Takes two Ranges, or a first row, a number of rows, a first column and a number of columns.
  def minor(*bounds)
    raise ArgumentError, bounds.inspect unless [2, 4].include?(bounds.size)

    down, across = bounds.each_slice(bounds.size / 2).to_a
    width = Array.new(column_count)[*across]&.size
    rows = @rows[*down]
    like(rows.map { |row| row[*across] }, width) if rows && width
  end

  # All but one row and one column.
  def first_minor(row, column)
    raise "first_minor of empty matrix is not defined" if empty?
    raise ArgumentError, "invalid row (#{row.inspect} for 0..#{row_count - 1})" unless row.between?(0, row_count - 1)
    raise ArgumentError, "invalid column (#{column.inspect} for 0..#{column_count - 1})" unless column.between?(0, column_count - 1)

    rows = to_a
    rows.delete_at(row)
    like(rows.each { |elements| elements.delete_at(column) }, column_count - 1)
  end

  def transpose = like(@rows.empty? ? Array.new(column_count) { [] } : @rows.transpose, row_count)
  alias t transpose

  def rotate_entries(rotation = :clockwise)
    case rotation
    when :clockwise then like(@rows.reverse).transpose
    when :counter_clockwise then like(@rows.map(&:reverse)).transpose
    when :half_turn then like(@rows.reverse.map(&:reverse))
    when Integer then (rotation % 4).times.inject(dup) { |turned, _| turned.rotate_entries }
    else raise ArgumentError, "expected #{rotation.inspect} to be one of :clockwise, :counter_clockwise, :half_turn or an integer"
    end
  end

  def vstack(*others) = self.class.vstack(self, *others)
  def hstack(*others) = self.class.hstack(self, *others)
  def combine(*others, &block) = self.class.combine(self, *others, &block)

  def ==(other) = Matrix === other && column_count == other.column_count && rows == other.rows
  def eql?(other) = Matrix === other && column_count == other.column_count && rows.eql?(other.rows)
  def hash = @rows.hash

  def freeze
    @rows.each(&:freeze).freeze
    super
  end

  def to_matrix = self
  def to_a = @rows.map(&:dup)
  def to_s = empty? ? inspect : "#{self.class}[#{@rows.map { |row| "[#{row.map(&:to_s).join(", ")}]" }.join(", ")}]"
  def inspect = empty? ? "#{self.class}.empty(#{row_count}, #{column_count})" : "#{self.class}#{@rows.inspect}"

  protected

  attr_reader :rows

  private

  def initialize_copy(original)
    @rows = original.to_a
  end

  helper def like(rows, width = column_count) = self.class.__send__(:new, rows, width)
  helper def check_unfrozen = (raise FrozenError, "can't modify frozen Matrix" if frozen?)
  helper def check_square = square? || raise(ErrDimensionMismatch)
  helper def check_same_shape(other) = (row_count == other.row_count && column_count == other.column_count) || raise(ErrDimensionMismatch)

  # The rows that `value` puts into a part of this size.
  helper def block_of(value, height, width, spans_both)
    raise ErrDimensionMismatch, "Expected a Matrix or a value, got a Vector" if Vector === value && spans_both
    return Array.new(height) { Array.new(width, value) } unless Matrix === value || Vector === value

    part = Vector === value && height == 1 ? value.covector : value.to_matrix
    part.row_count == height && part.column_count == width ? part.to_a : raise(ErrDimensionMismatch)
  end
end

require "matrix/arithmetic"
require "matrix/properties"
require "matrix/vector"
