require_relative "../helper"
require "pathname"
require "tmpdir"

spec "adding paths resolves the leading dots of the second" do
  sums = { %w[a b] => "a/b", %w[a/b ../c] => "a/c", %w[/ ..] => "/", %w[a ../..] => "..", %w[. ./b/] => "b/",
           %w[a /b] => "/b", %w[a/ .] => "a", %w[.. ..] => "../..", %w[a b/../c] => "a/b/../c" }
  assert_equal(sums.values, sums.keys.map { |left, right| (Pathname(left) + right).to_s })
end

spec "cleanpath looks only at the text" do
  assert_equal %w[/b ../b . a/../b/], [*%w[/../a/../b/. a/../../b a/..].map { Pathname(it).cleanpath.to_s },
                                       Pathname("a//../b/").cleanpath(true).to_s]
end

spec "a path can be walked from either end" do
  assert_equal %w[/ /a /a/b], Pathname("/a/b").descend.map(&:to_s)
  assert_equal %w[a/b a], Pathname("a/b").ascend.map(&:to_s)
end

spec "relative_path_from climbs to the common folder" do
  assert_equal Pathname("../b/c"), Pathname("/a/b/c").relative_path_from("/a/d")
end

spec "a Pathname reads and writes its file" do
  Dir.mktmpdir do |folder|
    root = Pathname(folder)
    (root / "a/b").mkpath.join("c.txt").write("text")
    assert_equal ["text"], root.glob("**/*.txt").map(&:read)
    assert_equal(%w[. a a/b a/b/c.txt], root.find.map { |path| path.relative_path_from(root).to_s })
    assert (root / "a").rmtree.parent.empty?
  end
end

spec "sub_ext drops what follows the extension" do
  assert_equal Pathname("a.c"), Pathname("a.b/").sub_ext(".c")
end
