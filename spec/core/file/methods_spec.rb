require_relative "../../examples"

spec "a file's kind and permissions are asked about" do
  gives([true, false, true, false, false]) { with_file { |path| [File.file?(path), File.blockdev?(path), File.chardev?("/dev/null"), File.pipe?(path), File.socket?(path)] } }
  gives([true, true, true, true, false, false]) { with_file { |path| [File.readable?(path), File.readable_real?(path), File.writable?(path), File.writable_real?(path), File.executable?(path), File.executable_real?(path)] } }
  gives([true, true, false, false, false]) { with_file { |path| [File.owned?(path), File.grpowned?(path), File.setuid?(path), File.setgid?(path), File.sticky?(path)] } }
  gives([420, nil, true]) { with_file { |path| [File.world_readable?(path), File.world_writable?(path), File.identical?(path, path)] } }
  gives([1, true, true, true, Integer, Integer, Integer]) { with_file { |path| File.lstat(path).then { |s| [s.nlink, s.blksize > 0, s.ino > 0, s.gid == Process.egid, s.dev_major.class, s.dev_minor.class, s.dev.class] } } }
  gives([true, true, true]) { File.stat("/dev/null").then { |s| [s.rdev > 0, s.rdev_major > 0, s.rdev_minor > 0] } }
end

spec "a file's times, owner and links are changed" do
  gives([5, 6, true]) { with_file { |path| File.lutime(5, 6, path) && [File.atime(path).to_i, File.mtime(path).to_i, File.ctime(path).to_i > 6] } }
  gives(true) { with_file { |path| raised { File.birthtime(path) }.then { |time| Time === time || NotImplementedError === time || SystemCallError === time } } }
  gives([1, 1, 0]) { with_file { |path| [File.chown(nil, nil, path), File.lchown(nil, nil, path), File.open(path) { |file| file.flock(File::LOCK_EX) }] } }
  gives([true, 1]) { with_file { |path| File.symlink(path, "#{path}.other") && [File.readlink("#{path}.other") == path, File.unlink("#{path}.other")] } }
  gives(true) { File.umask(File.umask) == File.umask }
  gives(["/a/~", false, "/no such file"]) { [File.absolute_path("~", "/a"), File.absolute_path?("a"), File.realdirpath("/no such file")] }
end

spec "lchmod changes a file that is not a link" do
  gives(0o600) { with_file { |path| File.lchmod(0o600, path) && File.stat(path).mode & 0o777 } }
end
