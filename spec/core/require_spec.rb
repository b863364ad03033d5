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
  assert_equal ["slow", __FILE__], [autoload?(:LoadedSlowly), Object.const_source_location(:LoadedSlowly)[0]]
  assert_equal :done, LoadedSlowly::FINISHED
  loader.join
  assert_equal [nil, "slow.rb"], [autoload?(:LoadedSlowly), File.basename(Object.const_source_location(:LoadedSlowly)[0])]
end

spec "an autoload whose file raised is tried again, and hands out nothing half made" do
  autoload :HalfMade, "half_made"
  2.times { assert_raises(RuntimeError, "broken") { HalfMade } }
  assert_equal "half_made", autoload?(:HalfMade)
end

spec "a LoadError has CRuby's message, and says more when it is shown" do
  ENV["GEM_PATH"] = ENV["GEM_HOME"] = File.join(__dir__, "fixtures")
  shown = lambda do |feature|
    error = assert_raises(LoadError, "cannot load such file -- #{feature}") { require feature }
    assert_equal feature, error.path
    error.detailed_message.lines.drop(1).join
  end
  assert_equal "Did you mean?  json", shown.call("jsno")
  assert_equal "Did you mean?  counted", shown.call("cuonted")
  assert_equal "Did you mean?  #{__dir__}/fixtures/counted", shown.call("#{__dir__}/fixtures/cuonted")
  assert shown.call("native").include?("native.so is a C extension")
  assert shown.call("wholly_absent/part").include?("`gem install wholly_absent`")
  assert_equal "Did you mean?  net/http", shown.call("nett/http")
  assert shown.call("require_spec").start_with?('Did you mean?  require_relative "require_spec"', "Did you mean?  ./require_spec")
  assert shown.call("win32ole").include?("needs a C extension")
  assert shown.call("/wholly/absent").include?("There is no file /wholly/absent.rb")
  assert assert_raises(LoadError) { load "wholly_absent.rb" }.detailed_message.include?("There is no file")
  assert_equal "mine (LoadError)", LoadError.new("mine").detailed_message
end

spec "a library that is left out says so" do
  error = assert_raises(LoadError, /\Acannot load such file -- ripper \(Balas doesn't have/) { require "ripper" }
  assert error.detailed_message.include?("with CRuby")
end

spec "a failed require leaves $LOADED_FEATURES as it was" do
  before = $LOADED_FEATURES.dup
  assert_raises(LoadError) { require "wholly_absent" }
  assert_equal before, $LOADED_FEATURES
end

spec "require follows changes to $LOADED_FEATURES" do
  $counted_loads = 0
  entry = $LOADED_FEATURES.grep(/counted/).first
  $LOADED_FEATURES[$LOADED_FEATURES.index(entry)] = "something_else.rb"
  assert_equal [true, false, false], [require("counted"), require("counted"), require("something_else")] # rubocop:disable Lint/DuplicateRequire
  $LOADED_FEATURES.delete(entry)
  $LOADED_FEATURES.unshift(entry)
  assert_equal [false, 1], [require("counted"), $counted_loads]
end
