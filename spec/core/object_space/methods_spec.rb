require_relative "../../examples"

spec "ObjectSpace lists objects" do
  gives(true) { Class.new.then { |kind| kind.new.then { |kept| ObjectSpace.each_object(kind).to_a == [kept] } } }
  gives(1) { ObjectSpace._id2ref(1.object_id) }
  gives([true, [[:a, :b], :b]]) { ObjectSpace::WeakMap.new.tap { |map| map[:a] = :b }.then { |map| [map.member?(:a), [].tap { |all| map.each_pair { |*pair| all << pair }.each_value { |value| all << value } }] } }
end
