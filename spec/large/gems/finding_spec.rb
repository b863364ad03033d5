require_relative "machine"

Machine.open do |machine|
  %w[1.2 1.10 1.9].each { |version| machine.install("spec_base", version) }
  machine.install("spec_old_app", "1.0", needs: { spec_base: "< 1.10" })
  machine.install("spec_exact_app", "1.0", needs: { spec_base: "= 1.2" })
  machine.install("spec_flexible", "1.0", needs: { spec_base: ">= 1" })
  machine.install("spec_flexible", "2.0", needs: { spec_base: ">= 1.10" })

  spec "require finds the newest version, and `gem` another" do
    assert_equal %w[spec_base-1.10], machine.run('require "spec_base"')
    assert_equal %w[true false spec_base-1.9], machine.run('p gem("spec_base", "~> 1.9.0"), gem("spec_base"); require "spec_base"')
  end

  spec "a dependency narrows the choice, and leaves the rest of it open" do
    assert_equal "spec_base-1.9", machine.run('require "spec_old_app"; require "spec_base"').last
    assert_equal "spec_base-1.2", machine.run('require "spec_old_app"; require "spec_exact_app"; require "spec_base"').last
  end

  spec "an older version is used if the newest clashes with a gem in use" do
    assert_equal %w[spec_flexible-2.0], machine.run('require "spec_flexible"')
    assert_equal %w[spec_flexible-1.0], machine.run('gem "spec_base", "1.2"; require "spec_flexible"')
  end

  spec "what can't be met is an error that names the gems" do
    failure = ->(code) { machine.run("begin; #{code}; rescue Gem::LoadError; puts $!.class, $!.message; end") }
    assert_equal ["Gem::ConflictError", "Unable to activate spec_exact_app-1.0, because spec_base-1.10 conflicts with spec_base (= 1.2)"],
                 failure.call('gem "spec_base"; require "spec_exact_app"')
    assert_equal ["Gem::LoadError", "can't activate spec_base (= 1.2), already activated spec_base-1.10"],
                 failure.call('gem "spec_base"; gem "spec_base", "1.2"')
    assert_equal "Gem::MissingSpecVersionError", failure.call('gem "spec_base", "3"').first
    assert_equal "Install it with `gem install spec_absent`.", failure.call('gem "spec_absent"').last
  end

  spec "a gem is found by its files, wherever it keeps them, and no other gem's specification is run" do
    machine.install("spec_odd", "1.0", folder: "code", files: { "code/unlike/name.rb" => "puts :found" })
    machine.install("spec_noisy", "1.0", more: "puts :ran")
    assert_equal %w[found], machine.run('require "unlike/name"; begin; require "spec_absent"; rescue LoadError; end')
    assert_equal ["#{machine.root}/gems/gems/spec_odd-1.0/code/unlike/name.rb"], machine.run('puts Gem.find_files("unlike/*")')
  end

  spec "the user's gems are found with no settings, whichever Ruby installed them" do
    machine.install("spec_shared", "1.0", home: ".local/share/gem/ruby/3.1.0")
    machine.install("spec_dotted", "1.0", home: ".gem/ruby/2.7.0")
    code = 'require "spec_shared"; require "spec_dotted"'
    assert_equal %w[spec_shared-1.0 spec_dotted-1.0], machine.run(code, env: { "GEM_PATH" => nil })
    assert machine.run(code).first.include?("cannot load such file -- spec_shared")
    assert_equal %w[spec_base-1.10], machine.run('require "spec_base"', env: { "GEM_PATH" => nil, "GEM_HOME" => "gems" })
  end

  spec "--disable-gems finds none, and has no Gem" do
    assert machine.balas("--disable-gems", "-e", 'require "spec_base"').first.include?("cannot load such file")
    assert_equal %w[nil nil], machine.balas("--disable-gems", "-e", "p defined?(Gem), defined?(RbConfig)")
  end

  spec "a pure-Ruby gem takes a built-in library's place only once it is activated" do
    machine.install("ostruct", "9.0")
    machine.install("spec_modern", "1.0", needs: { ostruct: ">= 0" })
    assert_equal [], machine.run('require "ostruct"; OpenStruct')
    assert_equal %w[ostruct-9.0], machine.run('gem "ostruct"; require "ostruct"')
    assert_equal %w[spec_modern-1.0 ostruct-9.0], machine.run('require "spec_modern"; require "ostruct"')
    assert_equal %w[spec_modern-1.0], machine.run('require "ostruct"; require "spec_modern"; require "ostruct"')
  end

  spec "a built-in C extension serves for every version of its gem" do
    machine.install("json", "1.8.6")
    machine.install("spec_client", "1.0", needs: { json: "~> 1.8" })
    assert_equal %w[spec_client-1.0 [1]], machine.run('require "spec_client"; require "json"; puts [1].to_json')
  end

  spec "-S runs a gem's executable" do
    machine.install("spec_tool", "2.0", files: { "exe/spec-tool" => "p [File.basename($0), ARGV, Gem.loaded_specs.keys]" },
                                        more: 's.bindir = "exe"; s.executables = ["spec-tool"]')
    expected = ['["spec-tool", ["a"], ["spec_tool"]]']
    assert_equal expected, machine.balas("-S", "spec-tool", "a")
    machine.write("bin/spec-tool", "#!/bin/sh\nexit 1\n")
    assert_equal expected, machine.balas("-S", "spec-tool", "a")
    machine.write("bin/spec-tool", "#!/usr/bin/ruby\nputs :on_path\n")
    assert_equal %w[on_path], machine.balas("-S", "spec-tool")
    assert machine.balas("-S", "spec-absent").first.end_with?("No such file or directory -- spec-absent (LoadError)")
  end

  spec "gems that choose by engine are told what Balas is" do
    machine.write("lib/concurrent/utility/engine.rb", "module Concurrent; def self.on_cruby? = RUBY_ENGINE == 'ruby'; end")
    machine.write("lib/power_assert.rb", "TracePoint")
    machine.write("lib/thread_safe.rb", "module ThreadSafe; Hash = :own; end")
    assert_equal %w[Array own], machine.balas("-Ilib", "-rthread_safe", "-e", "puts ThreadSafe::Array, ThreadSafe::Hash")
    assert_equal %w[true], machine.balas("-w", "-Ilib", "-rconcurrent/utility/engine", "-e", "p Concurrent.on_cruby?")
    assert machine.balas("-Ilib", "-rpower_assert", "-e", "").first.end_with?("(LoadError)")
  end
end
