require_relative "../../examples"

spec "a Symbol does what its name does" do
  gives([0, "ab", :ab, "b", :Ab]) { [:aB.casecmp(:Ab), :ab.id2name, :ab.intern, :abc.slice(1, 1), :aB.swapcase] }
end
