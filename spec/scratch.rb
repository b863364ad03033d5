require_relative "helper"

# Runs the block in a new folder that holds `files`, and removes the folder afterwards.
def in_scratch_folder(files = {}, &block)
  folder = File.join(File.realpath(ENV.fetch("TMPDIR", "/tmp")), "balas-spec-#{Process.pid}-#{rand(1 << 32)}")
  Dir.mkdir(folder)
  Dir.chdir(folder) do
    files.each { |path, text| path.end_with?("/") ? Dir.mkdir(path) : File.binwrite(path, text) }
    block.call(folder)
  end
ensure
  system("rm", "-rf", folder)
end
