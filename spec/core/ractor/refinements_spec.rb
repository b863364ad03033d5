require_relative "../../helper"

module Doubling
  refine(Integer) { def succ = super * 2 }
end

def plain_successor(number) = number.succ

using Doubling

def refined_successor(number) = number.succ

spec "code in a Ractor sees the refinements that were active where it was written" do
  assert_equal [4, 8, 8], Ractor.new { [plain_successor(3), refined_successor(3), 3.succ] }.value
end
