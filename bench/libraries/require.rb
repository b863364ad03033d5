# Requires 4,000 small files from a load path of 100 folders, as a large program does when it starts.
# The files are made on the first run and kept, so time a later one.
require "fileutils"

ROOT = File.expand_path("../../target/require-benchmark", __dir__)
GEMS = Array.new(100) { |number| "gem#{number}" }.freeze
PARTS = Array.new(40) { |number| "part#{number}" }.freeze

unless File.exist?("#{ROOT}/#{GEMS.last}/#{GEMS.last}/#{PARTS.last}.rb")
  GEMS.product(PARTS) do |gem, part|
    FileUtils.mkdir_p("#{ROOT}/#{gem}/#{gem}")
    File.write("#{ROOT}/#{gem}/#{gem}/#{part}.rb", "$files += 1\n")
  end
end

$files = 0
$LOAD_PATH.concat(GEMS.map { |gem| "#{ROOT}/#{gem}" })
GEMS.product(PARTS) do |gem, part|
  require "#{gem}/#{part}"
  require "#{gem}/#{PARTS.first}"
end
puts $files
