require_relative "../../examples"

spec "Rationals round and divide exactly" do
  gives([4, "1/2", true, "1/6"]) { [Rational(7, 2).ceil, Rational(-1, 2).magnitude.to_s, Rational(-1, 2).negative?, Rational(1, 2).quo(3).to_s] }
  gives("(3/2)") { Rational("1.5").inspect }
end
