require_relative "../../helper"

spec "a wide default encoding refuses a file for text when it is opened, and not later" do
  earlier = File.open(__FILE__)
  Encoding.default_external = Encoding::UTF_16LE
  assert_raises(ArgumentError, "ASCII incompatible encoding needs binmode") { File.open(__FILE__, "r") }
  assert_equal [nil, false], [earlier.internal_encoding, earlier.binmode?]
  assert File.open(__FILE__, "rb", &:binmode?)
end
