require_relative "../helper"
require "csv"
require "tempfile"

# Gives its text a few bytes at a time, as a slow pipe does.
class Trickle
  def initialize(text) = @pieces = text.b.scan(/.{1,2}/m)
  def gets(*) = @pieces.shift
  def external_encoding = Encoding::UTF_8
end

def with_file(bytes)
  Tempfile.create do |file|
    File.binwrite(file.path, bytes)
    yield file.path
  end
end

def assert_malformed(message, text, **options) = assert_raises(CSV::MalformedCSVError, message) { CSV.parse(text, **options) }

spec "an empty field is nil unless it has quotes" do
  assert_equal [["a", nil, ""], [], ["b,\n\"c\"", " d"]], CSV.parse(%(a,,""\n\n"b,\n""c""", d))
end

spec "the first line break is the row separator" do
  ["\n", "\r\n", "\r"].each { |ending| assert_equal [%w[a b], %w[c d]], CSV.parse("a,b#{ending}c,d#{ending}") }
end

spec "a row is the same however its text is cut up" do
  text = %(é<>"x""\r\ny"<>\r\n\r\nlast)
  assert_equal [["é", "x\"\r\ny", nil], [], ["last"]], CSV.new(Trickle.new(text), col_sep: "<>").to_a
end

spec "a row from a pipe is read as soon as it has come" do
  IO.pipe do |reader, writer|
    writer.write("a,b\n")
    assert_equal %w[a b], CSV.new(reader).shift
  end
end

spec "a mistake is named, with its row" do
  assert_malformed "Unclosed quoted field in line 2.", %(a\n"b\nc)
  assert_malformed "Illegal quoting in line 1.", %(5" nail)
  assert_malformed "Any value after quoted field isn't allowed in line 1.", %("a"b)
  assert_malformed 'Unquoted fields do not allow new line <"\r\n"> in line 2.', "a\nb\r\n"
  assert_malformed 'New line must be <"\n"> not <"\r\n"> in line 2.', "a\nb,\r\n"
  assert_malformed "Invalid byte sequence in UTF-8 in line 2.", "a\n\xE9\n"
  assert_malformed "Field size exceeded: 3 > 2 in line 1.", "éé,abc", max_field_size: 2
end

spec "reading goes on after a bad row" do
  csv = CSV.new(%(a"b\nc\n))
  assert_raises(CSV::MalformedCSVError) { csv.shift }
  assert_equal [["c"], 2, "c\n", true], [csv.shift, csv.lineno, csv.line, csv.eof?]
end

spec "options forgive, skip and replace" do
  assert_equal ['5" nail', '"a" b'], CSV.parse_line('5" nail,"a" b', liberal_parsing: true)
  assert_equal ['a"b'], CSV.parse_line('"a\"b"', liberal_parsing: { backslash_quote: true })
  assert_equal [["a", " b"]], CSV.parse(%( a , " b" \n ), strip: true)
  assert_equal [["1"], ["#2"]], CSV.parse(%(# note\n1\n\n# more\n"#2"\n), skip_lines: /\A#/, skip_blanks: true)
  assert_equal [0, :empty], CSV.parse_line(',""', nil_value: 0, empty_value: :empty)
  assert_equal ['"a', 'b"'], CSV.parse_line('"a,b"', quote_char: nil)
  assert_raises(ArgumentError, "unknown keyword: :colsep") { CSV.new("", colsep: ";") }
end

spec "converters run until one gives something other than a String" do
  assert_equal [1, 2.5, DateTime.new(2024, 2, 29), "x", nil], CSV.parse_line("1,2.5,2024-02-29,x,", converters: :all)
  facts = ->(_field, info) { info.to_a }
  assert_equal [[0, 2, "a", false], [1, 2, "b", true]], CSV.parse_line(%(a,b\n1,"2"), headers: true, converters: facts).fields
  assert_equal %i[first_name age], CSV.parse("First Name, Age ($)\n", headers: true, header_converters: :symbol).headers
end

spec "a separator's byte inside another character is not a separator" do
  assert_equal [%w[ポ ソ].map { |text| text.encode("Shift_JIS") }], CSV.parse("ポ|ソ".encode("Shift_JIS"), col_sep: "|")
  wide = ["Ⰰ", "a,b"].map { |text| text.encode("UTF-16LE") }
  assert_equal [wide], CSV.parse(wide.to_csv)
end

spec "files are read as spreadsheets save them" do
  with_file("\uFEFFname;note\r\nZoë;x\r\n") do |path|
    assert_equal [{ "name" => "Zoë", "note" => "x" }], CSV.foreach(path, encoding: "bom|utf-8", col_sep: ";", headers: true).map(&:to_h)
  end
  with_file("\uFEFFa\tZoë\r\n".encode("UTF-16LE")) do |path|
    assert_equal [%w[a Zoë]], CSV::TSV.read(path, encoding: "bom|utf-16le:utf-8")
  end
  with_file("Zo\xEB\n") { |path| assert_equal [["Zoë"]], CSV.read(path, encoding: "windows-1252:utf-8") }
end

spec "writing quotes what would be misread" do
  assert_equal %(a,,"","b,c","d""e","f\ng",1.5,x\n), ["a", nil, "", "b,c", 'd"e', "f\ng", 1.5, :x].to_csv
  assert_equal %("1.5".2|), CSV.generate_line([1.5, 2], col_sep: ".", row_sep: "|")
  assert_equal %("\xE9,"\n), ["\xE9,"].to_csv
  assert_equal %(1,"2"\n), CSV.generate_line([1, 2], headers: %w[a b], force_quotes: ["b"])
  assert_raises(Encoding::CompatibilityError) { ["é", "é".encode("ISO-8859-1")].to_csv }
end

spec "a Hash is written in the order of the headers" do
  assert_equal("b,a\n2,é\n", CSV.generate(headers: %i[b a], write_headers: true) { |csv| csv << { a: "é", b: 2 } })
end

spec "what is written is read back" do
  random = Random.new(1)
  pieces = ["a", "é", ",", '"', "\n", "\r", " "]
  rows = Array.new(30) { Array.new(3) { Array.new(random.rand(4)) { pieces.sample(random:) }.join } }
  assert_equal rows, CSV.parse(CSV.generate_lines(rows), row_sep: "\n")
end

spec "a Row finds fields by header and by place" do
  row = CSV::Row.new(%w[a b a], [1, 2])
  assert_equal [1, nil, 2, [1, 2], { "a" => 1, "b" => 2 }], [row["a"], row["a", 1], row[1], row.fields("a".."b"), row.to_h]
  assert_raises(KeyError) { row.fetch("z") }
  assert_equal '#<CSV::Row "a":1 "b":2 "a":nil>', row.inspect
end

spec "changing one row leaves the others alone" do
  first, second = CSV.parse("a,b\n1,2\n3,4\n", headers: true).each.to_a
  first["c"] = "5"
  first.delete("a")
  assert_equal [{ "b" => "2", "c" => "5" }, { "a" => "3", "b" => "4" }], [first.to_h, second.to_h]
end

spec "a Table is read and changed by row or by column" do
  table = CSV.parse("a,b\n1,2\n3,4\n", headers: true, converters: :integer)
  assert_equal [[2, 4], [1, 3], [3, 4]], [table["b"], table.by_col[0], table[1].fields]
  table["c"] = [5, 6]
  table.delete("a")
  assert_equal "b,c\n2,5\n4,6\n7,8\n", (table << [7, 8]).to_csv
end

spec "filter copies rows from one form to another" do
  CSV.filter("1;2\n", output = +"", in_col_sep: ";") { |row| row << "x" }
  assert_equal "1,2,x\n", output
end
