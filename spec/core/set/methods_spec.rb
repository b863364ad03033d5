require_relative "../../examples"

spec "Sets are compared" do
  gives([true, false, true, true]) { [Set[1].subset?(Set[1]), Set[1].proper_subset?(Set[1]), Set[1, 2].superset?(Set[1]), Set[1, 2].proper_superset?(Set[1])] }
  gives([true, false, true]) { [Set[1].disjoint?([2]), Set[1].intersect?([2]), Set[1].member?(1)] }
  gives([2]) { Set[1, 2].intersection([2, 3]).to_a }
  gives([1, 3]) { (Set[1, 2] ^ Set[2, 3]).sort }
  gives([[1, 3], [2]]) { Set[1, 2, 3].divide { |n| n.odd? }.map { |part| part.to_a } }
  gives(true) { Set[1].compare_by_identity.compare_by_identity? }
  gives("Set[1, \"a\"]") { Set[1, "a"].inspect }
end

spec "a Set is changed in place" do
  gives([0]) { Set[1, 2].collect! { |n| n / 3 }.to_a }
  gives([-1, -2]) { Set[1, 2].map! { |n| -n }.to_a }
  gives([[2], nil]) { [Set[1, 2].delete?(1).to_a, Set[1].delete?(2)] }
  gives([2]) { Set[1, 2].filter! { |n| n > 1 }.to_a }
  gives([1, 2]) { Set[1, Set[2]].flatten!.to_a }
  gives([1]) { Set[1, 2].keep_if { |n| n < 2 }.to_a }
  gives(nil) { Set[1].reject! { false } }
  gives(1) { Set[[1], [2]].tap { |set| set.first[0] = 2 }.reset.size }
  gives([2]) { Set[1, 2].subtract([1]).to_a }
end
