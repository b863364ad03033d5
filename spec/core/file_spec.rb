require_relative "../scratch"

spec "paths come apart and join" do
  assert_equal ["a.tar", ".gz", "/x", "/"], [File.basename("/x/a.tar.gz/", ".*"), File.extname("a.tar.gz"), File.dirname("/x//y"), File.dirname("/x")]
  assert_equal "", File.extname(".profile")
  assert_equal "a/b/c/", File.join("a/", ["/b", "c"], "")
  assert_equal "/b", File.expand_path("../../../b/.", "/a")
  assert_raises(ArgumentError, "path name contains null byte") { File.exist?("a\0b") }
end

spec "fnmatch follows the shell's rules" do
  assert File.fnmatch?("**/[a-c]?.{rb,rs}", "x/y/b1.rs", File::FNM_PATHNAME | File::FNM_EXTGLOB)
  refute File.fnmatch?("*", ".hidden")
  refute File.fnmatch?("*", "a/b", File::FNM_PATHNAME)
  refute File.fnmatch?("#{"*a" * 40}b", "a" * 200)
end

in_scratch_folder("a/" => nil, "a/b/" => nil, "a/b/c.rb" => "", "a/.d.rb" => "", "e.rb" => "12345", "f.txt" => "") do |folder|
  spec "glob walks in order, past hidden files and links" do
    File.symlink(".", "a/loop")
    assert_equal ["a/b/c.rb", "e.rb"], Dir["**/*.rb"]
    assert_equal ["a/.d.rb", "a/b/c.rb", "e.rb"], Dir.glob("**/*.rb", File::FNM_DOTMATCH)
    assert_equal ["f.txt", "e.rb"], Dir["*.{txt,rb}"]
    assert_equal ["b/c.rb"], Dir.glob("b/*", base: "a")
  end

  spec "a Dir lists its entries" do
    assert_equal ["a", "e.rb", "f.txt"], Dir.children(".").sort
    assert_raises(Errno::ENOTEMPTY) { Dir.rmdir("a") }
  end

  spec "a file's status follows changes to it" do
    File.chmod(0o640, "e.rb")
    File.utime(Time.at(1), Time.at(2, 5, :nsec), "e.rb")
    status = File.stat("e.rb")
    assert_equal [0o100640, 5, "file", Time.at(2, 5, :nsec)], [status.mode, status.size, status.ftype, status.mtime]
    assert_equal File.join(folder, "a"), File.realpath("a/loop/loop")
    assert_equal [true, nil, false], [File.symlink?("a/loop"), File.size?("f.txt"), File.directory?("absent")]
  end

  spec "ARGF reads its files as one" do
    File.write("f.txt", "\nlast\n")
    argf = ARGF.class.new("e.rb", "f.txt")
    assert_equal([["e.rb", 1], ["f.txt", 2], ["f.txt", 3]], argf.each_line.map { [argf.filename, argf.lineno] })
  end
end

spec "realpath goes up from a file to its folder" do
  assert_equal File.realpath(__dir__), File.realpath("../", __FILE__)
  assert_equal File.realpath(__FILE__), File.realpath("#{__FILE__}/../#{File.basename(__FILE__)}")
  assert_raises(Errno::ENOTDIR) { File.realpath("#{__FILE__}/inner/..") }
end

spec "a file in an everyday mode answers as one opened with options does" do
  describe = ->(file) { [file.external_encoding, file.internal_encoding, file.binmode?, file.pos, file.size] }
  in_scratch_folder do
    %w[r rb r+ w w+b a ab+].each do |mode|
      plain, optioned = [{}, { perm: 0o644 }].map { |options| File.write("a", "é") && File.open("a", mode, **options, &describe) }
      assert_equal optioned, plain
    end
    assert_equal [0, 3], File.open("a", "a") { |file| [file.pos, (file << "x").pos] }
  end
end
