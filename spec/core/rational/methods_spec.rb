require_relative "../../examples"

spec "Rationals round and divide exactly" do
  gives([4, "1/2", true, "1/6"]) { [Rational(7, 2).ceil, Rational(-1, 2).magnitude.to_s, Rational(-1, 2).negative?, Rational(1, 2).quo(3).to_s] }
  gives("(3/2)") { Rational("1.5").inspect }
end

spec "rationalize finds the simplest fraction within the tolerance" do
  assert_equal [22/7r, -22/7r, 1/3r, 3/10r], [3.14.rationalize(0.01), -3.14.rationalize(0.01), 0.3.rationalize(0.05), 0.3.rationalize]
  assert_equal 1000.1.to_r, 1000.1.rationalize(1e-14)
  assert_equal [5/7r, 1/3r], [(5/7r).rationalize(0), (1/3r + Rational(1, 10**40)).rationalize(Rational(1, 10**39))]
end

spec "rationalize finds the same fraction for short and long tolerances" do
  assert_equal [22/7r, 355/113r, 0r], [Math::PI.rationalize(0.01), Math::PI.rationalize(1e-6), 0.001.rationalize(0.01)]
  assert_equal Math::PI.rationalize(1 / 100r), Math::PI.rationalize(Rational(10**30 + 1, 10**32))
end
