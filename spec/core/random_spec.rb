require_relative "../helper"

spec "a seed gives CRuby's sequence" do
  random = Random.new(42)
  assert_equal [0.3745401188473625, 92, 63_273_432_170], [random.rand, random.rand(100), random.rand(2**40)]
  assert_equal 140_170_508_402_296_564_756, random.rand(2**70)
  assert_equal [1.1560186386215112, 1.1559945203362028, 3], [random.rand(1.0..2.0), random.rand(1.0...2.0), random.rand(1..6)]
  assert_equal "\xCAU\x91uW".b, random.bytes(5)
  assert_equal 0.5471487635914288, Random.new(2**64 + 5).rand
end

spec "srand decides rand, shuffle and sample" do
  srand(42)
  shuffled = (1..10).to_a.shuffle
  assert_equal [9, 2, 6, 1, 8, 3, 10, 5, 4, 7], shuffled
  assert_equal shuffled, (1..10).to_a.shuffle(random: Random.new(42))
  assert_equal 42, srand
end

spec "a copy goes on from the same place" do
  random = Random.new(7).tap(&:rand)
  copies = [random.dup, Marshal.load(Marshal.dump(random))]
  assert_equal [random.rand] * 2, copies.map(&:rand)
end

spec "an empty bound is an error only for Random" do
  assert_raises(ArgumentError, "invalid argument - 0") { Random.new.rand(0) }
  assert_equal [Float, nil], [rand(0).class, rand(1..0)]
end
