require_relative "../helper"
require "tempfile"

spec "a Tempfile is private, can be reopened, and goes when unlinked" do
  file = Tempfile.new(%w[report .csv])
  file.write("a,b")
  file.close
  path = file.path
  assert_equal [".csv", 0o600, 3, "a,b"], [File.extname(path), File.stat(path).mode & 0o777, file.size, file.open.read]
  file.close!
  assert_equal [nil, false], [file.path, File.exist?(path)]
end

spec "create and mktmpdir clear up after a block that raises" do
  paths = []
  assert_raises(IOError) { Tempfile.create { |file| (paths << file.path) && raise(IOError) } }
  assert_raises(IOError) { Dir.mktmpdir { |path| (paths << path) && File.write("#{path}/a", "") && raise(IOError) } }
  assert_equal([false, false], paths.map { |path| File.exist?(path) })
end

spec "a prefix can't lead out of the folder" do
  Dir.mktmpdir do |folder|
    assert_equal folder, File.dirname(Dir.mktmpdir("../escape", folder))
  end
end
