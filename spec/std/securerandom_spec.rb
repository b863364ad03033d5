require_relative "../helper"
require "securerandom"

spec "each kind of token has its form, and doesn't repeat" do
  {
    hex: /\A\h{32}\z/, base64: %r{\A[\w+/]{22}==\z}, urlsafe_base64: /\A[\w-]{22}\z/, alphanumeric: /\A[a-z\d]{16}\z/i,
    uuid: /\A\h{8}-\h{4}-4\h{3}-[89ab]\h{3}-\h{12}\z/
  }.each do |kind, form|
    assert_equal 8, Array.new(8) { SecureRandom.public_send(kind) }.grep(form).uniq.size
  end
end

spec "it owes nothing to srand" do
  refute Array.new(2) { srand(1).then { SecureRandom.random_number(1 << 100) } }.uniq.one?
end

spec "numbers stay in their range" do
  assert_equal [3, 4], Array.new(100) { SecureRandom.rand(3..4) }.uniq.sort
end

spec "alphanumeric draws on every choice, in every place" do
  texts = Random.new(1).then { |random| Array.new(40) { random.alphanumeric(33, chars: %w[a b c]) } }
  assert_equal([%w[a b c]] * 33, texts.map(&:chars).transpose.map { it.uniq.sort })
end
