class Matrix
  # A lower triangle `l`, an upper one `u` and a permutation `p`, such that `l * u == p * matrix`.
  class LUPDecomposition
    include ExceptionForMatrix

    # The row of the matrix that each row of the triangles came from.
    attr_reader :pivots

    # Both triangles are kept in one table, without the ones on the diagonal of `l`.
    def initialize(matrix)
      raise TypeError, "Expected Matrix but got #{matrix.class}" unless Matrix === matrix

      @table = matrix.to_a
      @height = matrix.row_count
      @width = matrix.column_count
      @pivots = [*0...@height]
      @sign = 1
      steps.times { |step| eliminate_below(step) }
    end

    def l = Matrix.build(@height, steps) { |row, column| row > column ? @table[row][column] : 1 - (column <=> row) }
    def u = Matrix.build(steps, @width) { |row, column| row <= column ? @table[row][column] : 0 }
    def p = Matrix.build(@height) { |row, column| pivots[row] == column ? 1 : 0 }
    def to_ary = [l, u, p]
    alias to_a to_ary

    def singular? = @width > @height || diagonal.any?(0)
    def det = @height == @width ? diagonal.inject(@sign, :*) : raise(ErrDimensionMismatch)
    alias determinant det

    # The `x` for which `matrix * x == wanted`.
    def solve(wanted)
      raise ErrNotRegular, "Matrix is singular." if singular?
      return solve_columns(wanted) if Matrix === wanted

      values = Matrix.array_of(wanted)
      raise ErrDimensionMismatch unless values.size == @height

      values = values.values_at(*pivots.first(@width))
      @width.times { |row| row.times { |column| values[row] -= values[column] * @table[row][column] } }
      (@width - 1).downto(0) do |row|
        (@width - 1).downto(row + 1) { |column| values[row] -= values[column] * @table[row][column] }
        values[row] = values[row].quo(@table[row][row])
      end
      Vector.elements(values, false)
    end

    helper def solve_columns(wanted)
      raise ErrDimensionMismatch unless wanted.row_count == @height

      solutions = wanted.column_vectors.map { |column| solve(column) }
      Matrix.build(@width, solutions.size) { |row, column| solutions[column][row] }
    end

    helper def steps = [@height, @width].min
    helper def diagonal = Array.new(steps) { |index| @table[index][index] }

    helper def eliminate_below(step)
      best = (step...@height).max_by { |row| @table[row][step].abs }
      [@table, @pivots].each { |list| list[step], list[best] = list[best], list[step] }
      @sign = -@sign unless best == step
      top = @table[step]
      return if top[step] == 0

      @table.drop(step + 1).each do |row|
        row[step] = row[step].quo(top[step])
        (step + 1...@width).each { |column| row[column] -= row[step] * top[column] }
      end
    end
  end
end
