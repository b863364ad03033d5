require_relative "../helper"
require "base64"

spec "encode64 breaks lines, and decode64 skips what it doesn't know" do
  assert_equal [61, 5], Base64.encode64("x" * 48).lines.map(&:size)
  assert_equal "hi", Base64.decode64("a\n G*k=")
end

spec "the strict forms allow nothing else" do
  assert_equal "eHh4" * 16, Base64.strict_encode64("x" * 48)
  assert_raises(ArgumentError) { Base64.strict_decode64("aGk=\n") }
end

spec "the URL-safe alphabet, with and without padding" do
  assert_equal ["-_8=", "-_8"], [Base64.urlsafe_encode64("\xFB\xFF"), Base64.urlsafe_encode64("\xFB\xFF", padding: false)]
  assert_equal ["\xFB\xFF".b] * 2, ["-_8=", "-_8"].map { Base64.urlsafe_decode64(_1) }
  assert_raises(ArgumentError) { Base64.urlsafe_decode64("aA=") }
end
