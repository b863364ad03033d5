require_relative "../../examples"

spec "random numbers come from a seed or from the system" do
  gives(51) { Random.new(42).random_number(100) }
  gives([5, 2]) { [Random.urandom(5).bytesize, [Random.new_seed, Random.new_seed].uniq.size] }
end
