# Text processing with regexps: parse a log, count words, and rewrite markup.
LINE = /\A(?<day>\d{4}-\d\d-\d\d) (?<level>[A-Z]+) +\[(?<user>\w+)\] (?<message>.*) in (?<time>\d+)ms\z/
WORDS = %w[request cache *miss* for Order payment retried `token` timeout user@example.com Session closed].freeze

log = Array.new(40_000) do |i|
  message = Array.new(4 + i % 5) { |n| WORDS[(i * 7 + n * n) % WORDS.size] }.join(" ")
  format("2025-%02d-%02d %-5s [user%d] %s in %dms\n", i % 12 + 1, i % 28 + 1, %w[INFO WARN ERROR][i % 3], i % 50, message, i % 977)
end.join

entries = log.each_line(chomp: true).filter_map { |line| LINE.match(line) }
slowest = entries.group_by { |entry| entry[:level] }.transform_values { |all| all.map { |entry| entry[:time].to_i }.max }
words = entries.flat_map { |entry| entry[:message].downcase.scan(/[a-z]+/) }.tally
html = entries.map do |entry|
  entry[:message].gsub(/\*(\w+)\*/, '<b>\1</b>').gsub(/`([^`]*)`/) { "<code>#{$1.upcase}</code>" }.sub(/\w+@[\w.]+/, "[hidden]").strip
end
puts slowest.sort.map { |level, time| "#{level} #{time}" }, words.max_by(3) { |word, count| [count, word] }.flatten.join(" ")
puts(html.sum(&:length), html.count { |line| line.match?(/\A[A-Z]/) })
