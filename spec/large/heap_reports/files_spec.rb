# The formats of a heap report, and the files that it may replace.
require_relative "reports"

HOSTILE = '$hoard = { "</script><b>\e[2J\n": Array.new(2000) { "x" * 1000 } }'.freeze

spec "the extension chooses the format, and the program's names stay text in each" do
  text, json, page = %w[a.txt a.json a.out].map do |name|
    balas("--heap-report", scratch(name), "-e", HOSTILE)
    File.read(scratch(name), encoding: "UTF-8")
  end
  assert text.lines[4].match?(%r{\A +2\.0 MB +\d+%  \$hoard > \[:"?</script><b>}), text
  refute text.match?(/[\x00-\x09\x0b-\x1f]/)
  assert_equal "Array of 2,000", JSON.parse(json)["holders"][0]["object"]
  assert_equal JSON.parse(json)["holders"][0], JSON.parse(page[%r{type="application/json">(.*?)</script>}, 1])["holders"][0]
  refute page.include?("</script><b>")
  refute page.match?(/\b(src|href)=/)
end

spec "a report of each format is replaced" do
  %w[b.txt b.json b.html].each do |name|
    2.times { assert balas("--heap-report", scratch(name), "-e", "1")[2].success? }
  end
  assert_equal [], Dir.glob("*.part", base: FOLDER)
end

spec "any other file is left alone" do
  ["puts 1\n", "{\"type\":\"ROOT\"}\n", "# <title>Heap report</title>\n"].each do |text|
    File.write(scratch("app.rb"), text)
    _, errors, status = balas("--heap-report", scratch("app.rb"), "-e", "1")
    assert_equal [false, true, text], [status.success?, errors.include?("left alone"), File.read(scratch("app.rb"))]
  end
end

spec "a path that can't be written is found before the program runs" do
  output, errors, = balas("--heap-report", scratch("missing/a.txt"), "-e", "puts :ran")
  assert_equal ["", true], [output, errors.include?("can't write the heap report")]
end

spec "a link is written through, and the program may change its folder" do
  File.symlink("target.txt", scratch("link.txt"))
  balas("--heap-report", "link.txt", "-e", "Dir.chdir('/')", chdir: FOLDER)
  assert File.symlink?(scratch("link.txt"))
  assert File.read(scratch("target.txt")).start_with?("Heap report of -e, at exit")
end

spec "ObjectSpace.heap_report writes one at any time, with allocation sites" do
  require "objspace"
  ObjectSpace.trace_object_allocations { $traced = Array.new(3000) { "x" * 2000 } }
  line = __LINE__ - 1
  report = JSON.parse(File.read(ObjectSpace.heap_report(scratch("now.json"))))
  assert_equal ["$traced", "#{__FILE__}:#{line}"], [paths(report["holders"])[0], report["holders"][0]["site"]]
  assert_equal ["#{__FILE__}:#{line}", "String"], report["sites"][0].values_at("site", "class")
end
