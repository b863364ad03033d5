require_relative "../helper"
require "abbrev"

spec "an abbreviation stands for one word, and a word for itself" do
  assert_equal({ "cart" => "cart", "car" => "car", "cow" => "cow", "co" => "cow" }, %w[car cart cow].abbrev)
  assert_equal %w[cow co], Abbrev.abbrev(%w[car cow], "co").keys
end
