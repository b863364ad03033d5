require_relative "../helper"

spec "versions are ordered by number, with prereleases before their release" do
  ordered = %w[0.9 1.0.a 1.0.a.2 1.0.a10 1.0.b1 1.0-rc1 1.0 1.0.1 1.2 1.10]
  assert_equal(ordered, ordered.reverse.sort_by { |text| Gem::Version.new(text) })
  assert_equal Gem::Version.new("1.0.0"), Gem::Version.new(1)
  assert Gem::Version.new("1.10") > "1.9"
  assert_raises(ArgumentError, "Malformed version number string 1..2") { Gem::Version.new("1..2") }
end

spec "a version knows its parts and its neighbours" do
  version = Gem::Version.new("5.3.0.b.02")
  assert_equal [[5, 3, 0, "b", 2], [5, 3, "b", 2]], [version.segments, version.canonical_segments]
  assert_equal ["5.3.0", "5.4", "~> 5.3.a"], [version.release.to_s, version.bump.to_s, version.approximate_recommendation]
  assert_equal version, Marshal.load(Marshal.dump(version))
  assert_equal 0, version.dup.freeze <=> Gem::Version.new("5.3.b.2").freeze
end

spec "a requirement is met when all of its constraints are" do
  meets = ->(*constraints) { %w[1.9 2.0.a 2.0 2.1.5 2.2 3.0.a].select { Gem::Requirement.new(constraints) === Gem::Version.new(_1) } }
  assert_equal %w[2.0 2.1.5 2.2], meets.call("~> 2.0")
  assert_equal %w[2.1.5], meets.call("~> 2.1.0")
  assert_equal %w[2.0.a 2.2], meets.call("> 1.9", "!= 2", "!=2.1.5", "<= 2.2")
  assert_equal %w[2.0], meets.call("2")
  assert_equal [">= 0", true], [Gem::Requirement.default.to_s, Gem::Requirement.new(nil).none?]
  assert_raises(Gem::Requirement::BadRequirementError, 'Illformed requirement ["=> 1"]') { Gem::Requirement.new("=> 1") }
end

spec "a dependency matches by name and version" do
  dependency = Gem::Dependency.new("rake", ">= 12", "< 14")
  assert_equal [true, false, false], [["rake", "13"], ["rake", "13.a"], ["rack", "13"]].map { dependency.match?(*_1) }
  assert_equal [true, false], %w[13 14].map { dependency =~ Gem::Dependency.new("rake", _1) }
  assert dependency === Gem::Specification.new("rake", "12.3")
  assert_equal "rake (>= 12, < 14)", dependency.to_s
end

spec "a specification keeps what a gemspec says" do
  gem = Gem::Specification.new("tool", "1.2") do |s|
    s.author = "A"
    s.date = "2020-02-29"
    s.files += ["lib/tool.rb"]
    s.executables << "tool"
    s.add_dependency "rake", "~> 13"
    s.add_development_dependency "minitest"
  end
  assert_equal Time.utc(2020, 2, 29), gem.date
  assert_equal [File.join(Gem.dir, "doc/tool-1.2/ri"), File.join(Gem.dir, "cache/tool-1.2.gem")], [gem.ri_dir, gem.cache_file]
  assert_equal ["tool-1.2", ["A"], ["lib/tool.rb"], "tool"], [gem.full_name, gem.authors, gem.files, gem.executable]
  assert_equal [["rake"], ["minitest"]], [gem.runtime_dependencies.map(&:name), gem.development_dependencies.map(&:name)]
end

spec "a deprecated method warns, and still works" do
  require "stringio"
  old = Class.new do
    extend Gem::Deprecate
    def self.to_s = "Old"
    def twice(number:) = number * 2
    deprecate :twice, :double, 2099, 1
  end
  $stderr = StringIO.new
  assert_equal [4, 6], [old.new.twice(number: 2), Gem::Deprecate.skip_during { old.new.twice(number: 3) }]
  warning = $stderr.string
  $stderr = STDERR
  assert_equal ["NOTE: Old#twice is deprecated; use double instead. It will be removed on or after 2099-01.\n", 2],
               [warning.lines.first, warning.lines.size]
end

spec "Gem and RbConfig need no require, and know this executable" do
  assert_equal [false, false], [require("rubygems"), require("rbconfig")]
  assert File.executable?(RbConfig.ruby)
  assert Gem.ruby.include?(RbConfig.ruby)
  assert Gem::Platform.local === RUBY_PLATFORM
  assert_equal "#{RbConfig::CONFIG["bindir"]}/x", RbConfig.expand(+"$(bindir)/x")
end
