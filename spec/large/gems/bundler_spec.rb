require_relative "machine"

LOCK = <<~TEXT.freeze
  GIT
    remote: https://example.invalid/someone/spec_remote.git
    revision: 0123456789abcdef0123456789abcdef01234567
    specs:
      spec_remote (0.1)

  PATH
    remote: local
    specs:
      spec_local (0.2)

  GEM
    remote: https://example.invalid/
    specs:
      json (2.6.1)
      ostruct (0.1)
      spec_app (1.0)
        json
        spec_base (>= 1)
      spec_base (1.2)
      spec_quiet (1.0)
      spec-dashed (1.0)
      spec_test (1.0)

  DEPENDENCIES
    spec_app
    spec_local!

  BUNDLED WITH
     2.5.0
TEXT

GEMFILE = <<~RUBY.freeze
  source "https://example.invalid"
  ruby ">= 3"
  gem "spec_app"
  gem "spec_quiet", require: false
  gem "spec-dashed"
  gem "ostruct", require: false
  gem "spec_local", path: "local", require: "local/main"
  gem "spec_remote", git: "https://example.invalid/someone/spec_remote.git"
  gem "spec_for_java", platforms: :jruby
  gem "spec_for_cruby", platforms: :mri
  group(:test) { gem "spec_test" }
  group(:extra, optional: true) { gem "spec_absent" }
RUBY

def install_bundle(machine, home)
  %w[1.2 1.10].each { |version| machine.install("spec_base", version, home:) }
  machine.install("spec_app", "1.0", needs: { spec_base: ">= 1", json: ">= 0" }, home:)
  %w[spec_quiet spec_test spec_outside].each { |name| machine.install(name, "1.0", home:) }
  machine.install("ostruct", "0.1", home:)
  machine.install("spec-dashed", "1.0", files: { "lib/spec/dashed.rb" => "puts :dashed" }, home:)
  machine.write("#{home}/bundler/gems/spec_remote-0123456789ab/lib/spec_remote.rb", "puts :remote")
  machine.write("#{home}/bundler/gems/spec_remote-0123456789ab/a.gemspec", 'Gem::Specification.new("spec_remote", "0.1")')
  machine.write("local/lib/local/main.rb", "puts :local")
  machine.write("local/spec_local.gemspec", 'Gem::Specification.new("spec_local", File.read("VERSION"))')
  machine.write("local/VERSION", "0.2")
  machine.write("Gemfile", GEMFILE)
  machine.write("Gemfile.lock", LOCK)
end

Machine.open do |machine|
  install_bundle(machine, "gems")
  bundled = ->(code, env = {}) { machine.run("require 'bundler/setup'; #{code}", env:) }

  spec "setup keeps to the locked versions, and hides other gems" do
    assert_equal %w[spec_base-1.2 ostruct-0.1 [1]], bundled.call('%w[spec_base ostruct json].each { require _1 }; puts [1].to_json')
    assert bundled.call('require "spec_outside"').join.include?("Add its gem to the Gemfile")
    assert bundled.call('gem "spec_outside"').join.include?("spec_outside is not part of the bundle")
  end

  spec "Bundler.require goes by groups and by `require:`" do
    assert_equal %w[spec_app-1.0 dashed local remote], bundled.call("Bundler.require")
    assert_equal %w[spec_test-1.0], bundled.call("Bundler.require(:test)")
    assert_equal [], bundled.call("Bundler.require(:test)", "BUNDLE_WITHOUT" => "test")
  end

  spec "a child keeps to the bundle, unless it is unbundled" do
    child = 'system(RbConfig.ruby, "-rspec_base", "-e", "", chdir: "/")'
    assert_equal %w[spec_base-1.2 spec_base-1.10], bundled.call("#{child}; Bundler.with_unbundled_env { #{child} }")
  end

  spec "a missing gem is named, with the command that installs it" do
    machine.write("Gemfile.lock", LOCK.sub("spec_base (1.2)", "spec_base (1.3)").gsub("\n", "\r\n"))
    message = bundled.call("").join("\n")
    assert message.include?("Could not find spec_base-1.3 in locally installed gems")
    assert message.include?("`bundle install`")
  end

  spec "a broken Gemfile or lock is reported with its line" do
    machine.write("Gemfile.lock", "GEM\n<<<<<<< HEAD\n")
    assert bundled.call("").first.include?("Line 2 of the lock file can't be read")
    machine.write("Gemfile", "\ngme 'x'\n")
    assert bundled.call("").first.include?("Gemfile:2: undefined method 'gme'")
  end

  spec "a gemspec's variables are its own" do
    machine.write("own.gemspec", 'lib = :theirs; Gem::Specification.new("own", defined?(Primitive) ? "2" : "1") { _1.summary = lib }')
    assert_equal %w[own-1 ours], machine.run('lib = :ours; puts Gem::Specification.load("own.gemspec").full_name, lib')
  end

  spec "without a lock, the newest installed versions that will do are used" do
    File.delete("#{machine.root}/Gemfile.lock")
    machine.write("Gemfile", "gem 'spec_app'\ngemspec path: 'local'\n")
    assert_equal %w[spec_base-1.10 local], bundled.call('require "spec_base"; require "local/main"')
    assert_equal %w[spec_base-1.2], machine.run('require "bundler/inline"; gemfile { gem "spec_base", "< 1.5" }')
  end
end

Machine.open do |machine|
  install_bundle(machine, "vendor/bundle/ruby/3.1.0")

  spec "a bundle may have a folder of its own" do
    code = 'require "bundler/setup"; require "spec_base"; require "spec_remote"'
    assert_equal %w[spec_base-1.2 remote], machine.run(code, env: { "BUNDLE_PATH" => "vendor/bundle" })
    machine.write(".bundle/config", "---\nBUNDLE_PATH: \"vendor/bundle\"\n")
    assert_equal %w[spec_base-1.2 remote], machine.run(code)
  end
end
