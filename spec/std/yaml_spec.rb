require_relative "../helper"
require "yaml"
require "yaml/store"
require "stringio"
require "tmpdir"

# A tag anywhere in a document takes it through the nodes, so this gives both roads' answers.
def load_both_ways(text, **options) = [YAML.load(text, **options), YAML.load("--- !unknown\n#{text}", **options)]

def dump_both_ways(object, **options) = [YAML.dump(object, options), (Psych::Visitors::YAMLTree.create(options) << object).tree.yaml(nil, options)]

spec "unquoted words get YAML 1.1's types" do
  { "~" => nil, "Null" => nil, "yes" => true, "OFF" => false, "y" => "y", "12" => 12, "-0x1F" => -31, "0o7" => "0o7",
    "0644" => 420, "089" => "089", "0b101" => 5, "1_000" => 1000, "1,000" => 1000, "1__0" => "1__0", "1:30:15" => 5415,
    "18446744073709551616" => 2**64, "1.5" => 1.5, ".5" => 0.5, "1.0e+3" => 1000.0, "1e3" => "1e3", "." => ".",
    "-.inf" => -Float::INFINITY, ":name" => :name, ':"a b"' => :"a b", "2023-02-29" => "2023-02-29", "'12'" => "12" }.each do |word, value|
    assert_equal [[value], [value]], load_both_ways("- #{word}")
  end
  assert_equal "1,000", YAML.load("1,000", strict_integer: true)
  assert_equal ":a", YAML.load(":a", parse_symbols: false)
end

spec "dates and times" do
  day, time, local = YAML.load("[2024-02-29, 2024-02-29 12:00:01.25 -03:30, 2024-02-29T12:00:00Z]", permitted_classes: [Date, Time])
  assert_equal Date.new(2024, 2, 29), day
  assert_equal [Time.utc(2024, 2, 29, 15, 30, 1.25r), -12_600, true], [time, time.utc_offset, local.utc?]
  assert_equal "---\n- 2024-02-29\n- 2024-02-29 12:00:01.250000000 -03:30\n", [day, time].to_yaml
end

spec "aliases and merge keys" do
  text = "a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {<<: [*a, *b], z: 3}\nd: *a\ne: {<<: 5}\n"
  load_both_ways(text, aliases: true, symbolize_names: true, freeze: true).each do |loaded|
    assert_equal [{ x: 1, y: 1, z: 3 }, { "<<" => 5 }], loaded.values_at(:c, :e)
    assert loaded[:d].equal?(loaded[:a]) && loaded[:c].frozen?
  end
  assert_raises(Psych::AliasesNotEnabled) { YAML.load(text) }
  assert_raises(Psych::AnchorNotDefined, /unknown anchor: b/) { YAML.load("[*b]", aliases: true) }
end

spec "safe_load makes only what it is told it may" do
  { ":a" => "Symbol", "2024-01-01" => "Date", "!ruby/object:Object {}" => "Object", "!ruby/class File" => "File",
    "!ruby/regexp /a/" => "Regexp", "!ruby/struct {a: 1}" => "Struct", "!ruby/hash:Missing {}" => "Missing",
    "!ruby/array:Set []" => "Set", "!ruby/marshalable:Random {}" => "Random", "!ruby/exception {}" => "Exception" }.each do |text, name|
    assert_raises(Psych::DisallowedClass, "Tried to load unspecified class: #{name}") { YAML.safe_load(text) }
  end
  assert_equal :a, YAML.safe_load(":a", permitted_classes: [Symbol], permitted_symbols: [:a])
  assert_raises(Psych::DisallowedClass) { YAML.safe_load(":b", permitted_classes: [Symbol], permitted_symbols: [:a]) }
end

spec "a mistake is named, with its place" do
  error = assert_raises(Psych::SyntaxError) { YAML.load("a: 1\nb: 'open\n", filename: "app.yml") }
  assert_equal "(app.yml): found unexpected end of stream while scanning a quoted scalar at line 2 column 4", error.message
  assert_raises(Psych::SyntaxError, /control characters are not allowed at line 2 column 5/) { YAML.load("a: 1\nb: é\1") }
  assert_raises(Psych::SyntaxError, /UTF-8 octet at line 3 column 4/) { YAML.load("a: 1\n\nb: \xE9t\xE9\n") }
  assert_raises(Psych::SyntaxError) { YAML.load('"a\\') }
end

spec "a text may end anywhere, and a tag may touch a comma" do
  { "|\n x" => "x", ">\n x\n y" => "x y", "|\n x\n " => "x\n", "|+\n x\n\n " => "x\n\n", "|\n x\u2028" => "x\u2028" }.each do |text, value|
    assert_equal value, YAML.load(text)
  end
  assert_equal ["", "Hi!, you", "", 1], YAML.load("[!!str, 'Hi!, you', !<tag:yaml.org,2002:str>, 1]")
end

spec "files as editors save them" do
  text = "\uFEFFname: é\r\nnote: |\r\n  a\r\n  b\r\n"
  Dir.mktmpdir do |folder|
    %w[UTF-8 UTF-16LE UTF-16BE].each do |encoding|
      File.binwrite("#{folder}/a.yml", text.encode(encoding))
      assert_equal({ "name" => "é", "note" => "a\nb\n" }, YAML.load_file("#{folder}/a.yml"))
    end
    store = YAML::Store.new("#{folder}/store.yml")
    store.transaction { store["count"] = 1 }
    assert_equal "---\ncount: 1\n", File.read(store.path)
  end
  assert_equal [nil, false, 5], [YAML.load("# nothing"), YAML.unsafe_load(""), YAML.load("", fallback: 5)]
end

spec "streams" do
  assert_equal [1, nil, ["a"]], YAML.load_stream(StringIO.new(YAML.dump_stream(1, nil, ["a"])))
  assert_equal 1, YAML.load("1\n---\n[")
  io = StringIO.new
  Psych::Stream.new(io).start { |stream| stream << 1 << [2] }
  assert_equal "--- 1\n...\n---\n- 2\n...\n", io.string
end

spec "strings are quoted so that they come back" do
  { "plain text" => "plain text", "yes" => "'yes'", "n" => '"n"', "12" => "'12'", "" => "''", "a: b" => "'a: b'",
    "-x" => '"-x"', "2024-01-01" => "'2024-01-01'", "<<" => "!!str '<<'", "a\nb\n" => "|\n  a\n  b", "绿\t😀" => '"绿\t\U0001F600"',
    "\xFF".b => "!binary |-\n  /w==" }.each do |string, written|
    assert_equal ["---\n- #{written}\n"] * 2, dump_both_ways([string])
    assert_equal [string], YAML.load("- #{written}\n")
  end
end

spec "layout" do
  shared = [1]
  object = { "a" => shared, b: { "c" => shared, "d" => {} }, [nil] => 1.0e20 }
  assert_equal ["---\na: &1\n- 1\n:b:\n  c: *1\n  d: {}\n? -\n: 1.0e+20\n"] * 2, dump_both_ways(object)
  assert_equal ["---\na: >-\n    one two three\n    four\n"] * 2, dump_both_ways({ "a" => "one two three four" }, indentation: 4, line_width: 12)
  assert_equal "%YAML 1.1\n---\nb: :c\n", YAML.dump({ b: :c }, header: true, stringify_names: true)
  assert_raises(Psych::BadAlias) { YAML.safe_dump([shared, shared]) }
  assert_raises(Psych::DisallowedClass, "Tried to dump unspecified class: Symbol(:a)") { YAML.safe_dump([:a]) }
  assert_equal %({"a": [1, null]}\n), YAML.to_json(a: [1, nil])
end

spec "random plain data is written alike on both roads, and comes back" do
  random = Random.new(7)
  pieces = ["a", " ", "\n", "'", '"', ":", "#", "-", "1", "é", "\t", "no", "word " * 5]
  text = -> { Array.new(random.rand(6)) { pieces.sample(random:) }.join }
  30.times do
    object = { text.call => [text.call, { text.call => text.call }] }
    plain, by_nodes = dump_both_ways(object, line_width: [20, 80].sample(random:))
    assert_equal [plain, object], [by_nodes, YAML.load(plain)]
  end
end
