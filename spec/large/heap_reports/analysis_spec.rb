# --heap-analyze, on dumps from Balas and on ones made up in CRuby's format.
require_relative "reports"

# Builds the lines of a dump.
class Dump
  attr_reader :lines

  def initialize
    @lines = []
    @classes = Hash.new { |classes, name| classes[name] = add("CLASS", name:, class: "0x1000") }
    add("CLASS", name: "Class", class: "0x1000")
  end

  def [](name) = @classes[name]

  def next_address(offset = 0) = format("%#x", 0x1000 + ((@lines.size + offset) * 40))

  # Answers its address.
  def add(type, **fields) = next_address.tap { @lines << { address: it, type:, memsize: 40, **fields } }

  def make(type, class_name, **fields) = add(type, class: self[class_name], **fields)

  def write(name, globals)
    root = { type: "ROOT", root: "global_tbl", references: globals }
    scratch(name).tap { File.write(it, [root, *@lines].map { |line| "#{JSON.generate(line)}\n" }.join) }
  end
end

# An App in a global, whose @cache has this many entries of 1,000 bytes, beside a @catalog that never changes.
def app_dump(name, entries)
  dump = Dump.new
  dump.lines << { type: "SHAPE", id: 1, parent_id: 0, edge_name: "@catalog" } << { type: "SHAPE", id: 2, parent_id: 1, edge_name: "@cache" }
  catalog = dump.make("ARRAY", "Array", length: 100, references: Array.new(100) { dump.make("STRING", "String", memsize: 9000) })
  pairs = Array.new(entries) do |number|
    [dump.make("STRING", "String", frozen: true, value: "user #{number}"), dump.make("OBJECT", "Session", memsize: 1000, file: "app.rb", line: 7)]
  end
  cache = dump.make("HASH", "Hash", size: entries, references: pairs.flatten)
  dump.write(name, [dump.make("OBJECT", "App", shape_id: 2, references: [catalog, cache])])
end

def complaint_about(text)
  File.binwrite(scratch("bad.json"), text)
  output, errors, status = balas("--heap-analyze", "bad.json", chdir: FOLDER)
  assert_equal ["", 1], [output, status.exitstatus]
  errors.chomp.delete_prefix("balas: bad.json, ")
end

spec "one dump gives holders, and classes with counts and retained sizes" do
  report = report_of("--heap-analyze", app_dump("one.json", 200))
  assert_equal ["(global: App) > @catalog", "(global: App) > @cache"], paths(report["holders"]).first(2)
  assert_equal 'Hash of 200 (has "user 199")', report["holders"][1]["object"]
  classes = report["classes"].to_h { [it["class"], it.values_at("count", "bytes", "retainedBytes")] }
  assert_equal [[200, 200_000, 200_000], [1, 40, 208_040]], classes.values_at("Session", "Hash")
  assert_equal ["app.rb:7", "Session", 200], report["sites"][0].values_at("site", "class", "count")
end

spec "several give what grew and who holds it, whatever the addresses" do
  dumps = [100, 300, 400].map { app_dump("#{it}.json", it) }
  report = report_of("--heap-analyze", *dumps)
  assert_equal ["(global: App) > @cache"], paths(report["growth"])
  assert_equal [[104_040, 312_040], 104_000], report["growth"][0].values_at("earlierBytes", "addedBytes")
  text, = balas("--heap-analyze", *dumps, "--heap-report", scratch("grown.html"))
  assert text.match?(/^Growth since 300.json: \+101.6 KB\n.*\n +\+101.6 KB .* > @cache$/), text
  assert File.read(scratch("grown.html")).start_with?("<!doctype html>")
end

spec "a class retains what the roots can't reach without its instances" do
  random = Random.new(18)
  10.times do
    dump = Dump.new
    names = Array.new(60) { "Kind#{random.rand(40)}" }.each { dump[it] }
    addresses = Array.new(60) { dump.next_address(it) }
    edges = Array.new(60) { Array.new(random.rand(4)) { random.rand(60) } }
    names.each_with_index { |name, node| dump.make("OBJECT", name, memsize: 40 + node, references: addresses.values_at(*edges[node])) }
    reach = lambda do |without|
      found = [0, 1, 2].reject { names[it] == without }
      found.each { |node| edges[node].each { found << it unless found.include?(it) || names[it] == without } }
      found.sum { 40 + it }
    end
    rows = report_of("--heap-analyze", dump.write("random.json", addresses.first(3)))["classes"].reject { it["class"] == "Class" }
    assert_equal(reach.call(nil), rows.sum { it["bytes"] })
    rows.each { assert_equal reach.call(nil) - reach.call(it["class"]), it["retainedBytes"] }
  end
end

spec "a dump without names, as the first release wrote, and one without roots both open" do
  balas("-e", "module Jobs; @done = Array.new(2000) { 'x' * 1000 }; end", "-e", dumping("own.json"))
  lines = File.readlines(scratch("own.json")).map { JSON.parse(it).except("names") }
  [lines, lines.reject { it["type"] == "ROOT" }].each do |kept|
    File.write(scratch("old.json"), kept.map { JSON.generate(it) }.join("\n"))
    row = report_of("--heap-analyze", scratch("old.json"))["holders"][0]
    assert_equal ["Jobs", "Array of 2,000"], [row["path"][0], row["object"]]
  end
end

spec "the class that CRuby 3 gives an IMEMO is not taken for a missing object" do
  dump = Dump.new
  caches = Array.new(50) { dump.add("IMEMO", imemo_type: "cref", class: "0x8") }
  assert_equal [[], 51], report_of("--heap-analyze", dump.write("imemo.json", caches)).values_at("notes", "objects")
end

spec "line endings, a byte order mark, indentation and a pipe change nothing" do
  text = File.read(app_dump("plain.json", 100))
  expected = balas("--heap-analyze", "-", stdin_data: text)[0]
  assert expected.include?("@cache")
  [text.gsub("\n", "\r\n\r\n"), "\uFEFF#{text}", text.lines.map { JSON.pretty_generate(JSON.parse(it)) }.join].each do |variant|
    assert_equal expected, balas("--heap-analyze", "-", stdin_data: variant)[0]
  end
end

spec "a cut-off or wrong file gets a message that names the line" do
  lines = File.readlines(app_dump("whole.json", 100))
  assert complaint_about(lines.first(50).join + lines[50][0, 30]).start_with?("line 51: the file ends in the middle")
  assert_equal "line 50: the file ends here, but it was cut off: line 1 refers to objects that it lacks", complaint_about(lines.first(50).join)
  assert complaint_about([*lines.first(9), lines[9][0, 15], "\n", *lines.drop(10)].join).start_with?("line 10: ")
  assert complaint_about(lines.join * 2).start_with?("line #{lines.size + 2}: line 2 has the same address")
  assert complaint_about("#{lines.join}Done\n").start_with?("line #{lines.size + 1}: expected a line of ObjectSpace.dump_all")
  assert complaint_about('{"name": "app"}').start_with?('line 1: this has no "type"')
  assert complaint_about("").start_with?("line 1: the file ends here")
  assert complaint_about("\x1f\x8b\x08").start_with?("line 1: this file is compressed")
  assert complaint_about("{\"a\":#{"[" * 100_000}").start_with?("line 1: this is nested")
  assert complaint_about('{"type":"DATA","address":"0x8","memsize":18446744073709551615}').start_with?("line 1: the sizes")
end

spec "a damaged dump is reported on or refused, and never crashes" do
  random = Random.new(5)
  text = File.binread(app_dump("sound.json", 70))
  addresses = text.scan(/0x\h+/).uniq
  30.times do
    damaged = text.gsub(/(?<!"address":")0x\h+/) { random.rand(40).zero? ? addresses.sample(random:) : it }
    damaged = damaged.gsub(/(?<=:)\d+/) { random.rand(10).zero? ? random.rand(4) : it }
    output, errors, status = balas("--heap-analyze", "-", stdin_data: damaged)
    assert status.success? ? output.start_with?("Heap report") : errors.match?(/\Abalas: \S+ line \d+: /), errors
  end
end
