require_relative "../../examples"

spec "a Hash is searched" do
  gives([:a, 1]) { { a: 1 }.assoc(:a) }
  gives([:a, 1]) { { a: 1 }.rassoc(1) }
  gives([:b, 2]) { { a: 1, b: 2 }.detect { |_, n| n > 1 } }
  gives(2) { { a: { b: 2 } }.dig(:a, :b) }
  gives([2, 1]) { { a: 1, b: 2 }.fetch_values(:b, :a) }
  gives([true, false, true, false]) { { a: 1 }.then { |hash| [hash.has_key?(:a), hash.member?(:b), hash.has_value?(1), hash.value?(2)] } }
  gives([false, true]) { [{}.compare_by_identity?, {}.compare_by_identity.compare_by_identity?] }
  gives(true) { { a: 1 } <= { a: 1, b: 2 } }
  gives(nil) { Hash.try_convert([]) }
  gives([false, true]) { [Hash.ruby2_keywords_hash?({}), Hash.ruby2_keywords_hash?(Hash.ruby2_keywords_hash({ a: 1 }))] }
end

spec "a Hash gives another collection" do
  gives([:a, 1]) { { a: 1 }.collect_concat { |pair| pair } }
  gives([[:a, 1]]) { { a: 1 }.each_pair.to_a }
  gives([1]) { { a: 1 }.each_value.to_a }
  gives({ b: 2 }) { { a: 1, b: 2 }.filter { |_, n| n > 1 } }
  gives({ 1 => :a }) { { a: 1 }.invert }
  gives({ b: 2 }) { { a: 1, b: 2 }.slice(:b, :c) }
  gives({ a: 1 }) { { a: 1 }.to_hash }
  gives({ x: 1, "b" => 2 }) { { a: 1, b: 2 }.transform_keys({ a: :x }) { |key| key.name } }
  gives({ a: -1 }) { { a: 1 }.transform_values { |n| -n } }
  gives(1) { { a: 1 }.to_proc.call(:a) }
  gives([:a, 1]) { { a: [1] }.flatten(2) }
end

spec "a Hash is changed in place" do
  gives({ b: 1 }) { { a: nil, b: 1 }.compact! }
  gives(5) { {}.tap { |hash| hash.default = 5 }[:a] }
  gives([:a]) { {}.tap { |hash| hash.default_proc = ->(_, key) { [key] } }[:a] }
  gives(1) { Hash.new { 1 }.default_proc.call }
  gives({ b: 2 }) { { a: 1, b: 2 }.filter! { |_, n| n > 1 } }
  gives({ a: 1 }) { { a: 1, b: 2 }.keep_if { |_, n| n < 2 } }
  gives(nil) { { a: 1 }.reject! { false } }
  gives({ a: 1 }) { {}.tap { |hash| hash.store(:a, 1) } }
  gives({ a: 2 }) { { a: 1 }.transform_values! { |n| n + 1 } }
end
