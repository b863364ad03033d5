require_relative "../helper"
require "digest"
require "securerandom"

spec "each algorithm gives its published digest of abc" do
  starts = %w[MD5 SHA1 RMD160 SHA256 SHA384 SHA512].map { |name| Digest(name).hexdigest("abc")[0, 8] }
  assert_equal %w[90015098 a9993e36 8eb208f7 ba7816bf cb00753f ddaf35a1], starts
end

spec "a digest goes on after it is read, apart from its copies" do
  digest = Digest::SHA256.new << "a"
  copy = digest.dup
  digest.hexdigest
  assert_equal Digest::SHA256.hexdigest("abc"), (digest << "bc").hexdigest
  assert_equal Digest::SHA256.hexdigest("a"), copy.hexdigest
end

spec "SecureRandom gives text of the right shape, whatever the seed" do
  assert SecureRandom.uuid.match?(/\A\h{8}-\h{4}-4\h{3}-[89ab]\h{3}-\h{12}\z/)
  assert SecureRandom.alphanumeric(20).match?(/\A[a-zA-Z0-9]{20}\z/)
  assert (5..6).cover?(SecureRandom.random_number(5..6))
  refute Array.new(2) { srand(1) && SecureRandom.hex }.uniq.one?
end

spec "an unknown algorithm is a missing library" do
  assert_raises(LoadError, "library not found for class Digest::Nope -- digest/nope") { Digest::Nope }
  assert_raises(LoadError) { Digest(:Nope) }
end

spec "a subclass need not call initialize" do
  assert_equal Digest::MD5.hexdigest("a"), Class.new(Digest::MD5) { def initialize = nil }.new.update("a").hexdigest # rubocop:disable Lint/MissingSuper
end
