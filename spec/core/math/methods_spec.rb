require_relative "../../examples"

spec "Math's functions give their known values" do
  gives([0.8414709848, 0.5403023059, 1.5574077247, 0.5235987756, 1.0471975512, 1.1071487178, 2.3561944902]) { [Math.sin(1), Math.cos(1), Math.tan(1), Math.asin(0.5), Math.acos(0.5), Math.atan(2), Math.atan2(1, -1)].map { |x| x.round(10) } }
  gives([1.1752011936, 1.5430806348, 0.761594156, 1.4436354752, 1.3169578969, 0.5493061443]) { [Math.sinh(1), Math.cosh(1), Math.tanh(1), Math.asinh(2), Math.acosh(2), Math.atanh(0.5)].map { |x| x.round(10) } }
  gives([2.7182818285, 1.7182818285, 0.3010299957, 0.6931471806, 0.8427007929, 0.1572992071, 0.5723649429]) { [Math.exp(1), Math.expm1(1), Math.log10(2), Math.log1p(1), Math.erf(1), Math.erfc(1), Math.lgamma(0.5)[0]].map { |x| x.round(10) } }
  gives([3.0, 5.0, [0.75, 4], 12.0]) { [Math.cbrt(27), Math.hypot(3, 4), Math.frexp(12), Math.ldexp(0.75, 4)] }
end
