require_relative "../../examples"

spec "a Complex has parts, and a polar form" do
  gives([25, 5.0, 4, 4, [3, 4], [3, 4], false]) { Complex(3, 4).then { |z| [z.abs2, z.magnitude, z.imag, z.imaginary, z.rect, z.rectangular, z.real?] } }
  gives([1.5707963267948966, 1.5707963267948966, 1.5707963267948966, [2, 1.5707963267948966]]) { Complex(0, 2).then { |z| [z.angle, z.arg, z.phase, z.polar] } }
  gives(["3-4i", "(3-4i)", "1+2i"]) { [Complex(3, 4).conj.to_s, Complex(3, 4).conjugate.inspect, Complex(2, 4).quo(2).to_s] }
  gives([true, 1]) { [Complex(1, 2).finite?, Complex(1, Float::INFINITY).infinite?] }
  gives([[2.0, 1.0], "1+2i", "1+0i"]) { [Complex.polar(2, 1).polar.map { |part| part.round(10) }, Complex.rect(1, 2).to_s, Complex.rectangular(1).to_s] }
end

spec "a polar number on an axis has a Float for its other part" do
  assert_equal %w[3+0.0i -1+0.0i 0.0+2i], [Complex.polar(3), Complex.polar(1, Math::PI), Complex.polar(2, Math::PI / 2)].map(&:to_s)
end

spec "zero has no negative power" do
  assert_raises(ZeroDivisionError) { Complex(0, 0)**-2 }
end
