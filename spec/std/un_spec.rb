require_relative "../helper"
require "rbconfig"
require "tmpdir"

spec "the commands read their options and operands from the command line" do
  Dir.mktmpdir do |folder|
    run = ->(command, *words) { system(RbConfig.ruby, "-run", "-e", command, "--", *words, chdir: folder, exception: true) }
    run.call("mkdir", "-p", "a/b")
    run.call("cp", "-r", "a", "c")
    run.call("chmod", "700", "c/*")
    assert_equal 0o700, File.stat("#{folder}/c/b").mode & 0o777
  end
end
