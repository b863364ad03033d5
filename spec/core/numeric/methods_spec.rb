require_relative "../../examples"

spec "every real number has the methods of a complex one" do
  gives([9, 3.141592653589793, 3, 3, 0, 0, true]) { [-3.abs2, -3.angle, 3.conj, 3.conjugate, 3.imag, 3.imaginary, 3.real?] }
  gives([[3, 0], [3, 0], [3, 0]]) { [3.polar, 3.rect, 3.rectangular] }
  gives([nil, 2, false, "1/2"]) { [0.nonzero?, 2.nonzero?, 1.5.integer?, 1.quo(2).to_s] }
  gives([3, [3, 1.5]]) { [7.remainder(-4), 7.5.divmod(2)] }
  gives([true, 3, 1]) { [2.between?(1, 3), 5.clamp(..3), 0.clamp(1, 3)] }
  fails_with(TypeError) { Class.new(Numeric).new.then { |number| def number.twice = 2 } }
  fails_with(TypeError) { Class.new(Numeric).new.then { |number| number.define_singleton_method(:singleton_method_added) { |name| super(name) } } }
end
