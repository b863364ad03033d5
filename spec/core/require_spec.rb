require_relative "../helper"

$LOAD_PATH << File.join(__dir__, "fixtures")

spec "require runs a file once by any of its names, and load runs it again" do
  $counted_loads = 0
  assert_equal [true, false, false], [require("counted"), require("counted.rb"), require_relative("fixtures/counted")]
  load "counted.rb"
  assert_equal 2, $counted_loads
end

spec "load can wrap a file in a module" do
  wrapper = Module.new
  load "late.rb", wrapper
  assert_equal [:here, nil], [wrapper::LOADED_LATE, defined?(LOADED_LATE)]
end

spec "autoload waits for the constant's first use" do
  autoload :LOADED_LATE, "late"
  assert_equal ["late", :here, nil], [autoload?(:LOADED_LATE), LOADED_LATE, autoload?(:LOADED_LATE)]
end

spec "a thread waits for the whole file that another is autoloading" do
  autoload :LoadedSlowly, "slow"
  $slow_started = Queue.new
  loader = Thread.new { LoadedSlowly }
  $slow_started.pop
  assert_equal :done, LoadedSlowly::FINISHED
  loader.join
end

spec "a LoadError says why, where there is a reason" do
  assert_equal "absent", assert_raises(LoadError, "cannot load such file -- absent") { require "absent" }.path
  assert_raises(LoadError, /C extension/) { require "native" }
  assert_raises(LoadError, /Balas doesn't have/) { require "socket" }
end

spec "require finds the newest installed gem" do
  ENV["GEM_HOME"] = File.join(__dir__, "fixtures/gems")
  require "greeter"
  assert_equal "1.10.0", GREETER_VERSION
  assert_raises(Gem::LoadError, /already activated/) { gem "greeter", "~> 1.9.0" }
end
