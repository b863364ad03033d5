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
