require_relative "../../examples"
require_relative "../../helper"
require "csv"

spec "a wide default encoding refuses a file for text when it is opened, and not later" do
  earlier = File.open(__FILE__)
  Encoding.default_external = Encoding::UTF_16LE
  assert_raises(ArgumentError, "ASCII incompatible encoding needs binmode") { File.open(__FILE__, "r") }
  assert_equal [nil, false], [earlier.internal_encoding, earlier.binmode?]
  assert File.open(__FILE__, "rb", &:binmode?)
end

spec "CSV reads a file in a wide default encoding" do
  Encoding.default_external = Encoding::UTF_16LE
  with_file("a\0b\0") { |path| assert_equal [["ab".encode("UTF-16LE")]], CSV.read(path) }
end
