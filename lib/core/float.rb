class Float
  def coerce(other) = [Float(other), self]

  def quo(other) = self / other
  alias fdiv quo

  def numerator = finite? ? to_r.numerator : self
  def denominator = finite? ? to_r.denominator : 1

  def arg
    return self if nan?

    self < 0 || 1 / self < 0 ? Math::PI : 0
  end
  alias angle arg
  alias phase arg

  # Without a tolerance, the simplest fraction that is nearer to this Float than to its neighbours.
  def rationalize(tolerance = Primitive::ABSENT)
    return to_r if Float === tolerance && self - tolerance == self + tolerance
    return to_r.rationalize(tolerance) unless Primitive::ABSENT.equal?(tolerance)
    return to_r if self == truncate

    to_r.rationalize((abs.next_float - abs).to_r / 2)
  end
end
