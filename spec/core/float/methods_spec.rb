require_relative "../../examples"

spec "Floats know their kind and their neighbours" do
  gives([true, -1, true, false]) { [1.0.finite?, (-1.0 / 0).infinite?, Float::NAN.nan?, -0.0.negative?] }
  gives([1.0000000000000002, 0.9999999999999999]) { [1.0.next_float, 1.0.prev_float] }
  gives([1.3, 1.5, 1.5, 1]) { [1.21.ceil(1), -1.5.magnitude, 3.0.quo(2), 1.9.to_int] }
  gives([0, 3.141592653589793, 3.141592653589793]) { [1.0.angle, -1.0.arg, -1.0.phase] }
  gives("3/4") { 0.75.rationalize(Rational(1, 100)).to_s }
end
