class Matrix
  # A number on the left of a Matrix or a Vector, as `coerce` returns it.
  class Scalar < Numeric
    include ExceptionForMatrix

    # What `coerce` answers for `object`, a Matrix or a Vector.
    def self.pair(number, object)
      Numeric === number ? [new(number), object] : raise(TypeError, "#{object.class} can't be coerced into #{number.class}")
    end

    # Applies an operator of `object` to something that it doesn't know.
    def self.through_coercion(object, operator, other)
      left, right = Primitive.to_ary(other.coerce(object))
      left.public_send(operator, right)
    rescue StandardError
      raise TypeError, "#{other.inspect} can't be coerced into #{object.class}"
    end

    def initialize(value)
      super()
      @value = value
    end

    def +(other) = apply(:+, other) { refuse(:+, other) }
    def -(other) = apply(:-, other) { refuse(:-, other) }
    def *(other) = apply(:*, other) { other.map { |element| @value * element } }
    def /(other) = apply(:/, other) { Matrix === other ? self * other.inverse : refuse(:/, other) }
    def **(other) = apply(:**, other) { refuse(:**, other, Matrix === other ? ErrOperationNotImplemented : ErrOperationNotDefined) }

    helper def refuse(operator, other, error = ErrOperationNotDefined) = raise(error, [operator, @value.class, other.class])

    helper def apply(operator, other)
      case other
      when Numeric then Scalar.new(@value.public_send(operator, other))
      when Matrix, Vector then yield
      else Scalar.through_coercion(self, operator, other)
      end
    end
  end

  def coerce(other) = Scalar.pair(other, self)

  def +@ = self
  def -@ = map(&:-@)
  def +(other) = elementwise(:+, other) { |left, right| left + right }
  def -(other) = elementwise(:-, other) { |left, right| left - right }

  def *(other)
    case other
    when Numeric then map { |element| element * other }
    when Vector then (self * other.to_matrix).column(0)
    when Matrix then product(other)
    else Scalar.through_coercion(self, :*, other)
    end
  end

  def /(other)
    case other
    when Numeric then map { |element| element / other }
    when Matrix then self * other.inverse
    else Scalar.through_coercion(self, :/, other)
    end
  end

  def **(other)
    raise ErrOperationNotDefined, [:**, self.class, other.class] unless Numeric === other

    check_square
    return eigensystem.then { |parts| parts.v * self.class.diagonal(*parts.eigenvalues.map { |value| value**other }) * parts.v_inv } unless Integer === other
    return self.class.identity(row_count) if other == 0
    return inverse**-other if other < 0

    other.digits(2).reverse.drop(1).inject(self) { |power, bit| bit == 1 ? power * power * self : power * power }
  end

  def hadamard_product(other) = combine(other) { |left, right| left * right }
  alias entrywise_product hadamard_product

  def abs = map(&:abs)
  def round(digits = 0) = map { |element| element.round(digits) }
  def conjugate = map(&:conjugate)
  def real = map(&:real)
  def imaginary = map(&:imaginary)
  def rect = [real, imaginary]
  def adjoint = conjugate.transpose
  alias conj conjugate
  alias imag imaginary
  alias rectangular rect

  def trace = check_square && each(:diagonal).inject(0, :+)
  alias tr trace

  # Exact for Integers and Rationals. The identity beside the matrix undergoes the steps that reduce the matrix to it.
  def inverse
    check_square
    work = hstack(self.class.identity(row_count)).to_a
    row_count.times do |step|
      best = (step...row_count).max_by { |row| work[row][step].abs }
      work[step], work[best] = work[best], work[step]
      pivot = work[step][step]
      raise ErrNotRegular if pivot == 0

      work.each_with_index do |elements, row|
        next if row == step

        factor = elements[step].quo(pivot)
        (step + 1...elements.size).each { |column| elements[column] -= work[step][column] * factor }
      end
      work[step].map! { |element| element.quo(pivot) }
    end
    like(work.map { |elements| elements.drop(row_count) })
  end
  alias inv inverse

  def determinant
    check_square
    rank, last_pivot = eliminate
    rank == row_count ? last_pivot : last_pivot * 0
  end
  alias det determinant

  def rank = eliminate.first

  def cofactor(row, column)
    raise "cofactor of empty matrix is not defined" if empty?

    check_square
    first_minor(row, column).determinant * ((row + column).even? ? 1 : -1)
  end

  def adjugate = check_square && self.class.build(row_count) { |row, column| cofactor(column, row) }

  def laplace_expansion(row: nil, column: nil)
    raise ArgumentError, "exactly one the row or column arguments must be specified" if row.nil? == column.nil?

    check_square
    raise "laplace_expansion of empty matrix is not defined" if empty?
    raise ArgumentError, "invalid num (#{row || column} for 0..#{row_count - 1})" unless (row || column).between?(0, row_count - 1)

    Array.new(row_count) { |index| self[row || index, column || index] * cofactor(row || index, column || index) }.inject(:+)
  end
  alias cofactor_expansion laplace_expansion

  def lup = LUPDecomposition.new(self)
  def eigensystem = EigenvalueDecomposition.new(self)
  alias lup_decomposition lup
  alias eigen eigensystem

  helper def elementwise(operator, other)
    raise ErrOperationNotDefined, [operator, self.class, other.class] if Numeric === other
    return Scalar.through_coercion(self, operator, other) unless Matrix === other || Vector === other

    check_same_shape(other = other.to_matrix)
    like(@rows.zip(other.rows).map { |left, right| Array.new(column_count) { |index| yield left[index], right[index] } })
  end

  helper def product(other)
    raise ErrDimensionMismatch unless column_count == other.row_count

    columns = other.transpose.rows
    rows = @rows.map do |row|
      columns.map do |column|
        sum = 0
        row.each_index { |index| sum += row[index] * column[index] }
        sum
      end
    end
    like(rows, other.column_count)
  end

  # The rank, and the last pivot, which for a regular matrix is the determinant. This is Bareiss's elimination, whose
  # divisions are exact, so that Integers stay Integers.
  helper def eliminate
    pending = to_a
    rank = 0
    pivot = sign = 1
    column_count.times do |column|
      best = pending.each_index.max_by { |row| pending[row][column].abs }
      next if best.nil? || pending[best][column] == 0

      top = pending.delete_at(best)
      sign = -sign if best.odd?
      pending.each do |row|
        (column + 1...column_count).each { |index| row[index] = ((row[index] * top[column]) - (row[column] * top[index])) / pivot }
      end
      pivot = top[column]
      rank += 1
    end
    [rank, pivot * sign]
  end
end
