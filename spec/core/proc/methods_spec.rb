require_relative "../../examples"

spec "Procs and methods tell where they are from" do
  gives([false, true, true]) { [proc {}.lambda?, -> {}.lambda?, -> {}.source_location[0] == __FILE__] }
  gives(true) { proc { |*all| Hash.ruby2_keywords_hash?(all.last) }.ruby2_keywords.call(a: 1) }
  gives(4) { ->(a, b) { a - b }.curry[5][1] }
  gives(4) { (->(n) { n + 1 } >> ->(n) { n * 2 }).call(1) }
  gives([:a, :a, true]) { Class.new { def a = 1; alias_method :b, :a }.new.method(:b).then { |m| [m.original_name, m.unbind.original_name, m.source_location[1] == __LINE__] } }
end
