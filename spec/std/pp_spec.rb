require_relative "../helper"
require "pp" # rubocop:disable Lint/RedundantRequireStatement

spec "what fits stays on one line" do
  assert_equal "{a: [1, 2], \"b\" => 1..2}\n", { a: [1, 2], "b" => 1..2 }.pretty_inspect
end

spec "outer groups break before inner ones" do
  assert_equal "{list:\n  [[1, 2, 3],\n   [4, 5, 6]],\n \"k\" => nil}\n", PP.pp({ list: [[1, 2, 3], [4, 5, 6]], "k" => nil }, +"", 16)
end

spec "structs show their fields, and cycles end" do
  node = Struct.new(:label, :rest).new("one\ntwo", [])
  node.rest << node.rest
  assert_equal "#<struct \n label=\n  \"one\\n\" +\n  \"two\",\n rest=[[...]]>\n", PP.pp(node, +"", 14)
end

spec "fill_breakable breaks only where it must" do
  text = PrettyPrint.format(+"", 7) { |out| %w[aa bb cc dd].each { |word| out.text(word); out.fill_breakable } }
  assert_equal "aa bb\ncc dd ", text
end

spec "an element's own inspect sees a cycle through its Array" do
  list = []
  list << Class.new { define_method(:inspect) { "<#{list.inspect}>" } }.new
  assert_equal "[<[...]>]\n", list.pretty_inspect
end

spec "a group can be told to break" do
  text = PrettyPrint.format do |printer|
    printer.group(1, "(", ")") do
      printer.current_group.break
      printer.breakable
    end
  end
  assert_equal "(\n )", text
end

spec "a File::Stat spells its mode out" do
  assert File.stat(File::NULL).pretty_inspect.include?("mode=020666 (characterSpecial rw-rw-rw-)")
end

spec "the output's << may return anything" do
  pieces = []
  output = Object.new
  output.define_singleton_method(:<<) { |text| pieces.push(text).size }
  PP.pp([100, 200], output, 6)
  assert_equal "[100,\n 200]\n", pieces.join
end
