class Matrix
  # The eigenvalues of a square matrix, as the diagonal of `d`, and its eigenvectors, as the columns of `v`, such that
  # `v * d * v_inv` is the matrix. The eigenvalues of a symmetric matrix rise. A real eigenvector has length one,
  # and the largest element of a complex one is one.
  #
  # Plane rotations bring the matrix to a triangle, whose diagonal has the eigenvalues. A real symmetric matrix takes
  # Jacobi's rotations, which stay real. Any other takes those of the shifted QR algorithm, in complex numbers.
  class EigenvalueDecomposition
    MOST_ROUNDS = 200

    # An imaginary part that is smaller than this share of the matrix's size is taken for a rounding error.
    NEGLIGIBLE = 1e-12

    def initialize(matrix)
      raise TypeError, "Expected Matrix but got #{matrix.class}" unless Matrix === matrix

      matrix.check_square
      @size = matrix.row_count
      @scale = Math.sqrt(matrix.sum(&:abs2))
      @table = matrix.map { |element| element * 1.0 }.to_a
      @basis = Matrix.scalar(@size, 1.0).to_a
      @is_real = matrix.real?
      @is_symmetric = @is_real && matrix.symmetric?
      @is_symmetric ? rotate_to_diagonal : rotate_to_triangle
      @pairs = Array.new(@size) { |index| pair_at(index) }
      @pairs.sort_by!(&:first) if @is_symmetric
    end

    def eigenvalues = @pairs.map(&:first)
    def eigenvectors = @pairs.map(&:last)
    def eigenvalue_matrix = Matrix.diagonal(*eigenvalues)
    def eigenvector_matrix = Matrix.columns(eigenvectors)
    def eigenvector_matrix_inv = @is_symmetric ? v.transpose : v.inverse
    alias d eigenvalue_matrix
    alias v eigenvector_matrix
    alias v_inv eigenvector_matrix_inv

    def to_ary = [v, d, v_inv]
    alias to_a to_ary

    helper def small?(element) = element.abs <= Float::EPSILON * @scale

    # Turns the plane of two axes so that the direction `(along, across)` in it becomes the first.
    helper def rotate(first, second, along, across)
      length = Math.hypot(along.abs, across.abs)
      return if length == 0

      cosine = along / length
      sine = across / length
      upper, lower = @table.values_at(first, second)
      @size.times do |index|
        upper[index], lower[index] = (cosine.conj * upper[index]) + (sine.conj * lower[index]), (cosine * lower[index]) - (sine * upper[index])
      end
      (@table + @basis).each do |row|
        row[first], row[second] = (row[first] * cosine) + (row[second] * sine), (row[second] * cosine.conj) - (row[first] * sine.conj)
      end
    end

    helper def rotate_to_diagonal
      MOST_ROUNDS.times do
        places = [*0...@size].combination(2).reject { |row, column| small?(@table[row][column]) }
        break if places.empty?

        places.each do |row, column|
          next if small?(@table[row][column])

          spread = (@table[column][column] - @table[row][row]) / (2 * @table[row][column])
          rotate(row, column, 1.0, (spread < 0 ? 1 : -1) / (spread.abs + Math.hypot(spread, 1)))
        end
      end
    end

    helper def rotate_to_triangle
      (@size - 2).times { |column| (column + 2...@size).each { |row| clear(row, column) } }
      (@size - 1).downto(1) do |last|
        (1..).each do |round|
          break if small?(@table[last][last - 1])
          raise ArgumentError, "the eigenvalues don't converge" if round > MOST_ROUNDS

          first = last.downto(1).find { |row| small?(@table[row][row - 1]) } || 0
          break split_corner(last) if first == last - 1

          rotate(first, first + 1, @table[first][first] - shift(last, round), @table[first + 1][first])
          (first...last - 1).each { |column| clear(column + 2, column) }
        end
      end
    end

    # Moves an element's weight up to the place just under the diagonal.
    helper def clear(row, column) = rotate(column + 1, row, @table[column + 1][column], @table[row][column])

    # The two eigenvalues of the square that ends at `last`. The second is the nearer to its last element.
    helper def corner_values(last)
      (a, b), (c, d) = @table[last - 1, 2].map { |row| row[last - 1, 2] }
      mean = (a + d) / 2
      root = ((((a - d) / 2)**2) + (b * c))**0.5
      (mean + root - d).abs < (mean - root - d).abs ? [mean - root, mean + root] : [mean + root, mean - root]
    end

    # Now and then the shift is put off, to break a cycle.
    helper def shift(last, round)
      round % 10 == 0 ? @table[last][last] + (@table[last][last - 1].abs * Complex(0.6, 0.8)) : corner_values(last).last
    end

    # A square of two rows needs one rotation, and its eigenvalues have a formula.
    helper def split_corner(last)
      values = corner_values(last)
      rotate(last - 1, last, values.first - @table[last][last], @table[last][last - 1])
      @table[last - 1][last - 1], @table[last][last] = values
      @table[last][last - 1] = 0.0
    end

    # An eigenvector of the triangle comes by substitution, and the rotations turn it into one of the matrix.
    helper def pair_at(index)
      value = @table[index][index]
      return [value, Vector.elements(@basis.map { |row| row[index] })] if @is_symmetric

      weights = Array.new(@size) { |place| place == index ? 1.0 : 0.0 }
      (index - 1).downto(0) do |row|
        gap = value - @table[row][row]
        sum = (row + 1..index).sum { |column| @table[row][column] * weights[column] }
        weights[row] = small?(sum) ? 0.0 : sum / (small?(gap) ? Float::EPSILON * @scale : gap)
      end
      vector = Matrix.rows(@basis) * Vector.elements(weights)
      vector /= vector.max_by { |element| element.abs.round(12) }
      is_real = @is_real && value.imaginary.abs <= NEGLIGIBLE * @scale
      is_real ? [value.real, vector.map(&:real).normalize] : [value, vector]
    end
  end
end
