require_relative "../../examples"

spec "a Pathname answers from its text" do
  gives([true, false, false, ["a", "b.c"], "/a/b.d"]) { Pathname("/a/b.c").then { |path| [path.absolute?, path.relative?, path.root?, path.each_filename.to_a, path.sub_ext(".d").to_path] } }
  gives(true) { Pathname.getwd.to_s == Dir.pwd }
end

spec "a Pathname asks the file system" do
  gives([true, ["a"]]) { [Pathname("/").mountpoint?, with_folder { |path| Pathname(path).each_child(false).map { |child| child.to_s } }] }
  gives(["a"]) { with_folder { |path| Pathname(path).opendir { |dir| dir.children } } }
  gives(2) { with_file { |path| Pathname("#{path}.other").tap { |link| link.make_link(path) }.stat.nlink } }
  gives(true) { with_file { |path| Pathname("#{path}.other").tap { |link| link.make_symlink(path) }.symlink? } }
end
