require_relative "../helper"
require "fileutils"
require "tmpdir"

def in_tree
  Dir.mktmpdir do |folder|
    Dir.chdir(folder) do
      FileUtils.mkdir_p("tree/branch")
      File.write("tree/branch/leaf", "green")
      yield
    end
  end
end

spec "cp_r copies into a folder that exists, and keeps links as links" do
  in_tree do
    FileUtils.ln_s("branch/leaf", "tree/link")
    2.times { FileUtils.cp_r("tree", "copy") }
    assert_equal %w[green branch/leaf], [File.read("copy/tree/branch/leaf"), File.readlink("copy/link")]
  end
end

spec "copying a file or a folder onto itself is refused" do
  in_tree do
    assert_raises(ArgumentError, /same file/) { FileUtils.cp("tree/branch/leaf", "tree/branch") }
    assert_raises(ArgumentError, /to itself/) { FileUtils.cp_r("tree", "tree/branch") }
    assert_equal "green", File.read("tree/branch/leaf")
  end
end

spec "rm_rf removes a link to a folder, not what is in the folder" do
  in_tree do
    FileUtils.mkdir("doomed")
    FileUtils.ln_s("../tree", "doomed/link")
    FileUtils.rm_rf(%w[doomed missing])
    assert_equal %w[tree tree/branch tree/branch/leaf], Dir.glob("**/*")
    assert_raises(Errno::ENOENT) { FileUtils.rm_r("missing") }
  end
end

spec "mv, touch and install" do
  in_tree do
    FileUtils.touch("empty")
    FileUtils.mv(%w[empty tree/branch/leaf], "tree")
    FileUtils.install("tree/leaf", "bin/tool", mode: 0o750)
    assert_equal [%w[branch empty leaf], 0o750], [Dir.children("tree").sort, File.stat("bin/tool").mode & 0o777]
    assert FileUtils.identical?("tree/leaf", "bin/tool")
  end
end

spec "chmod reads symbolic modes" do
  in_tree do
    FileUtils.chmod_R("a=,u+rwX,g=u-w", "tree")
    assert_equal([0o750, 0o640], %w[tree tree/branch/leaf].map { |path| File.stat(path).mode & 0o777 })
  end
end

spec "NoWrite changes nothing" do
  in_tree do
    FileUtils::NoWrite.rm_rf("tree")
    FileUtils::NoWrite.remove_entry("tree")
    assert File.exist?("tree/branch/leaf")
  end
end

spec "X in a mode makes only folders executable" do
  in_tree do
    FileUtils.chmod(0o700, "tree/branch/leaf")
    FileUtils.chmod_R("go+X", "tree/branch/leaf")
    assert_equal 0o700, File.stat("tree/branch/leaf").mode & 0o777
  end
end

spec "ln never removes the file that it links to" do
  in_tree do
    assert_raises(Errno::EEXIST) { FileUtils.ln("tree/branch/leaf", "tree/branch") }
    assert_raises(ArgumentError, /same file/) { FileUtils.ln("tree/branch/leaf", "tree/branch", force: true) }
    assert_equal "green", File.read("tree/branch/leaf")
  end
end

spec "ln_sr follows links as far as the path exists" do
  in_tree do
    FileUtils.ln_s("tree/branch", "short")
    FileUtils.ln_sr("short/bud", "tree")
    assert_equal "branch/bud", File.readlink("tree/bud")
  end
end

spec "the tables name each command and its options" do
  assert_equal %w[force noop verbose], FileUtils.options_of(:rm)
  assert(FileUtils::METHODS.all? { FileUtils::DryRun.respond_to?(it) && FileUtils::Verbose.private_method_defined?(it) })
  assert FileUtils::LOW_METHODS.include?(:copy_file)
end

spec "including it hides none of the program's constants" do
  refute(%i[Entry Mode Tree].any? { FileUtils.const_defined?(it) })
end
