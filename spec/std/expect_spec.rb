require_relative "../helper"
require "expect"

spec "it reads as far as the match, and keeps what didn't match for the next call" do
  IO.pipe do |reader, writer|
    writer << "user: ann"
    assert_equal nil, reader.expect("password:", 0)
    writer << "\npassword: rest"
    assert_equal ["user: ann\n", "ann"], reader.expect(/: (\w+)\n/)
    assert_equal ["password:"], reader.expect("password:")
  end
end
