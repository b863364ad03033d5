require_relative "../helper"
require "matrix"

SAMPLE = Matrix[[1, 2], [3, 4]].freeze

spec "it multiplies by numbers, vectors and matrices, on either side" do
  assert_equal [Matrix[[2, 4], [6, 8]], Vector[5, 11], Matrix[[37, 54], [81, 118]]], [2 * SAMPLE, SAMPLE * Vector[1, 2], SAMPLE**3]
  assert_raises(Matrix::ErrDimensionMismatch) { SAMPLE * Vector[1] }
  assert_raises(Matrix::ErrOperationNotDefined, "Operation(+) can't be defined: Integer op Matrix") { 1 + SAMPLE }
end

spec "Integers give exact determinants, inverses and solutions" do
  random = Random.new(1)
  matrix = Matrix.build(4) { random.rand(-9..9) }
  assert_equal matrix.laplace_expansion(row: 1), matrix.determinant
  assert_equal Matrix.identity(4), matrix * matrix.inverse
  assert_equal Vector[1, 2, 3, 4], matrix * matrix.lup.solve([1, 2, 3, 4])
end

spec "a singular matrix has a lower rank and no inverse" do
  singular = Matrix[[0, 1, 2], [0, 2, 4], [0, 0, 1]]
  assert_equal [2, 0], [singular.rank, singular.determinant]
  assert_raises(Matrix::ErrNotRegular) { singular.inverse }
end

spec "parts can be read and replaced" do
  matrix = SAMPLE.dup
  matrix[0.., 1] = Vector[7, 8]
  assert_equal [[1, 8], Matrix[[3, 8]], [0, 1]], [matrix.each(:diagonal).to_a, matrix.minor(1..1, 0..), matrix.index(7)]
  assert_raises(IndexError) { matrix[2, 0] = 0 }
  assert_raises(FrozenError) { SAMPLE[0, 0] = 0 }
end

spec "the eigenvalues and eigenvectors multiply back to the matrix" do
  [Matrix[[2, 1], [1, 3]], SAMPLE, Matrix[[0, 1, 0], [0, 0, 1], [1, 0, 0]]].each do |matrix|
    vectors, values, inverse = matrix.eigensystem
    assert(((vectors * values * inverse) - matrix).all? { it.abs < 1e-12 })
  end
end

spec "vectors have products, lengths and angles" do
  assert_equal [Vector[0, 0, 1], 5.0], [Vector[1, 0, 0].cross(Vector[0, 1, 0]), Vector[3, 4].norm]
  assert_equal [Math::PI / 2, false], [Vector[1, 0].angle_with(Vector[0, 2]), Vector[1, 2].independent?(Vector[2, 4])]
end
