# What kind of matrix it is. Those that only a square one can be raise for any other.
class Matrix
  def empty? = row_count == 0 || column_count == 0
  def square? = row_count == column_count
  def zero? = all?(&:zero?)
  def real? = all?(&:real?)

  def singular? = determinant == 0
  def regular? = !singular?

  def diagonal? = check_square && each(:off_diagonal).all?(&:zero?)
  def lower_triangular? = each(:strict_upper).all?(&:zero?)
  def upper_triangular? = each(:strict_lower).all?(&:zero?)

  def symmetric? = check_square && self == transpose
  def antisymmetric? = check_square && self == -transpose
  def hermitian? = check_square && self == adjoint
  alias skew_symmetric? antisymmetric?

  def normal? = check_square && self * adjoint == adjoint * self
  def orthogonal? = check_square && transpose * self == self.class.identity(row_count)
  def unitary? = check_square && adjoint * self == self.class.identity(row_count)
  def permutation? = check_square && (@rows + transpose.rows).all? { |line| line.reject(&:zero?) == [1] }
end
