require_relative "../../helper"

spec "a radix must be an Integer" do
  assert_raises(TypeError) { Integer("777", "8") }
  assert_equal 511, Integer("777", 8.5)
end

spec "exception: is true or false, and forgives no text that is not ASCII-compatible" do
  %i[Integer Float Rational Complex].each do |name|
    assert_raises(ArgumentError) { send(name, 1, exception: nil) }
    assert_raises(Encoding::CompatibilityError) { send(name, "1".encode("UTF-16LE"), exception: false) }
  end
end
