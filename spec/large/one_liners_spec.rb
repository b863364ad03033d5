# Everyday command lines. Each expected output and exit status is CRuby's.
require_relative "../scratch"
require "open3"
require "rbconfig"

FILES = {
  "log" => "INFO start 3\nERROR disk 40\nINFO stop 5\nERROR net 2\n",
  "users" => "root:0:/root\nweb:33:/var/www\n",
  "notes" => "one\ntwo\n\nthree\n",
  "data.json" => '[{"name":"a","size":2},{"name":"b","size":5}]',
  "src/" => nil, "src/lib/" => nil, "src/a.rb" => "1\n2\n", "src/lib/b.rb" => "3\n"
}.freeze

[
  [%q(ruby -ne 'print if /ERROR/' log), "ERROR disk 40\nERROR net 2\n"],
  [%q(ruby -ne 'print if /disk/../stop/' log), "ERROR disk 40\nINFO stop 5\n"],
  [%q(ruby -ne 'print "#{$.}: #{$_}" if $. > 5' users log), "6: ERROR net 2\n"], # rubocop:disable Lint/InterpolationCheck
  [%q(ruby -ane 'BEGIN { sum = 0 }; sum += $F[2].to_i; END { p sum }' log), "50\n"],
  [%q(ruby -F: -lane 'print $F.values_at(0, -1).join(" ")' users), "root /root\nweb /var/www\n"],
  [%q(cat notes | ruby -pe '$_.upcase!'), "ONE\nTWO\n\nTHREE\n"],
  [%q(ruby -pe 'next if /two/; gsub(/e+/) { |run| run.size }' notes), "on1\n\nthr2\n"],
  [%q(ruby -00 -ne 'p $_' notes), "\"one\\ntwo\\n\\n\"\n\"three\\n\"\n"],
  [%q(ruby -0777 -ne 'p $_.count("\n")' notes log), "4\n4\n"],
  [%q(printf 'a\0b\0' | ruby -0 -ne 'puts $_.chomp.succ'), "b\nc\n"],
  [%q(ruby -i.bak -pe 'sub(/web/, "www")' users && cat users users.bak), "root:0:/root\nwww:33:/var/www\n#{FILES["users"]}"],
  [%q(ruby -i -ne 'print unless /INFO|^$/' log notes && cat log notes), "ERROR disk 40\nERROR net 2\none\ntwo\nthree\n"],
  [%q(ruby -e 'ARGF.each_line.map { |line| line[/\w+/] }.tally.each { |pair| puts pair.join("=") }' log), "INFO=2\nERROR=2\n"],
  [%q(ruby -e 'puts readlines.reverse.first(2)' < log), "ERROR net 2\nINFO stop 5\n"],
  [%q(ruby -rjson -e 'puts JSON.generate(JSON.parse(ARGF.read).to_h { |row| row.values })' data.json), "{\"a\":2,\"b\":5}\n"],
  [%q(ruby -e 'Dir["**/*.rb"].each { |path| printf "%-14s%d\n", path, File.foreach(path).count }'), "src/a.rb      2\nsrc/lib/b.rb  1\n"],
  [%q(ruby -C src -e 'Dir["*.rb"].each { |path| File.rename(path, path.sub("rb", "txt")) }' && ls src), "a.txt\nlib\n"],
  [%q(ruby -e 'print "a"; system("echo", "b"); puts `echo c`.upcase; $stdout.flush; exec "echo d"'), "ab\nC\nd\n"],
  [%q(ruby -ropen3 -e 'out, status = Open3.capture2("sort", stdin_data: "b\na\n"); print out; exit status.exitstatus + 3'), "a\nb\n", 3],
  [%q(ruby -e 'system("grep -q FATAL log") or abort "none"' 2>&1), "none\n", 1],
  [%q(ruby -s -e 'p [$verbose, $level, ARGV]' -- -verbose -level=2 rest), "[true, \"2\", [\"rest\"]]\n"],
  [%q(ruby -e '1.step { |n| puts n }' 2>&1 | head -2), "1\n2\n"]
].each do |command, expected, expected_status = 0|
  spec command do
    in_scratch_folder(FILES) do
      output, status = Open3.capture2({ "RUBY" => RbConfig.ruby }, "sh", "-c", command.sub(/\bruby\b/, '"$RUBY"'))
      assert_equal [command, expected, expected_status], [command, output, status.exitstatus]
    end
  end
end
