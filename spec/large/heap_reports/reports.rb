# What the specs of heap reports share.
require_relative "../../helper"
require "fileutils"
require "json"
require "open3"
require "rbconfig"
require "tmpdir"

MB = 1 << 20
FOLDER = Dir.mktmpdir
at_exit { FileUtils.remove_entry(FOLDER) }

def scratch(name) = File.join(FOLDER, name)

def balas(*arguments, **options) = Open3.capture3(RbConfig.ruby, "-W0", *arguments, **options)

# Runs Balas, and answers its report as JSON.
def report_of(*arguments)
  balas("--heap-report", scratch("report.json"), *arguments)
  JSON.parse(File.read(scratch("report.json")))
end

def paths(rows) = rows.map { |row| row["path"].join(" > ") }

# A script's last line, which dumps its heap.
def dumping(name) = "require 'objspace'; GC.start; File.open(#{scratch(name).dump}, 'w') { ObjectSpace.dump_all(output: it) }"
