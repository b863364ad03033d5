require_relative "../helper"
require "etc"
require "rbconfig"

spec "accounts are found by number and by name" do
  assert_equal ["root", 0], [Etc.getpwuid(0).name, Etc.getpwnam("root").uid]
  assert_equal 0, Etc.getgrnam(Etc.getgrgid(0).name).gid
  assert_raises(ArgumentError, "can't find user for no such user") { Etc.getpwnam("no such user") }
end

spec "it describes the machine as the system does" do
  assert_equal `uname -sm`.split, Etc.uname.values_at(:sysname, :machine)
  assert Etc.nprocessors.positive?
end

spec "RbConfig names this executable" do
  assert_equal RUBY_DESCRIPTION, IO.popen([RbConfig.ruby, "-e", "print RUBY_DESCRIPTION"], &:read)
end

spec "it asks the system for its limits" do
  assert_equal `getconf PAGESIZE`.to_i, Etc.sysconf(Etc::SC_PAGESIZE)
  assert_equal `getconf PATH`.chomp, Etc.confstr(Etc::CS_PATH)
  assert(IO.pipe { |reader, _| reader.pathconf(Etc::PC_PIPE_BUF) >= 512 })
  assert_raises(Errno::EINVAL, "Invalid argument - sysconf") { Etc.sysconf(2**40) }
end

spec "a database can't be read twice at once, and is free afterwards" do
  assert_raises(RuntimeError, "parallel passwd iteration") { Etc.passwd { Etc.passwd { nil } } }
  assert Etc::Passwd.map(&:uid).include?(0)
end
