class Integer
  def self.try_convert(object) = Primitive.try_convert(object, Integer, :to_int)

  def integer? = true
  def numerator = self
  def denominator = 1
  def rationalize(_tolerance = nil) = to_r

  def coerce(other) = Integer === other ? [other, self] : [Float(other), to_f]
  def ceildiv(other) = -div(0 - other)
  def gcdlcm(other) = [gcd(other), lcm(other)]
end
