require_relative "../../examples"

spec "a Dir is read, and moved about in" do
  gives([["a"], true, false, ["a"]]) { with_folder { |path| [Dir.each_child(path).to_a, Dir.exist?(path), Dir.empty?(path), Dir.glob("*", base: path)] } }
  gives([["a"], true]) { with_folder { |path| Dir.open(path) { |dir| [dir.each_child.to_a, dir.to_path == path] } } }
  gives(true) { with_folder { |path| Dir.open(path) { |dir| dir.tell.then { |start| dir.read == dir.seek(start).read } } } }
  gives(true) { with_folder { |path| Dir.open(path) { |dir| Dir.fchdir(dir.fileno) { Dir.getwd == File.realpath(path) } } } }
  gives(["a"]) { with_folder { |path| Dir.for_fd(IO.sysopen(path)).then { |dir| dir.children.tap { dir.close } } } }
  gives([0, 0]) { with_file { |path| [Dir.mkdir("#{path}.other"), Dir.unlink("#{path}.other")] } }
  fails_with(Errno::ENOENT) { Dir.chroot("/no such folder") }
end
