# The cold paths of `require`: see src/corelib/require/mod.rs.

module Kernel
  private def gem(name, *requirements)
    require "rubygems"
    Gem.activate(name, requirements)
  end
end

module Primitive::Require
  def self.wait_for_require = sleep(0.001)

  # Adds the installed gem that has this file to `$LOAD_PATH`, or answers the file's own path.
  def self.search_gems(file)
    # Other gems than Bundler have files under its name.
    return if !file.valid_encoding? || (left_out(file) && !file.start_with?("bundler/"))

    # A parent's bundle holds for `-r` too, which comes before what RUBYOPT requires.
    require "bundler/setup" if ENV.key?("BUNDLER_SETUP") && !Object.const_defined?(:Bundler)
    Gem::Loader.provide(file)
  end

  # What `balas -S` runs when PATH has no such script.
  def self.run_gem_executable(name, failure)
    owners = finds_gems? ? Gem::Loader.with_executable(name) : []
    raise LoadError, failure if owners.empty?

    $0 = Gem.activate_bin_path(owners.first.name, name)
    load $0
  end

  # Makes a method of a gem's module always give `answer`: see src/corelib/require/engine.rs.
  def self.fix_answer(module_name, name, answer)
    return unless Object.const_defined?(module_name)

    owner = Object.const_get(module_name).singleton_class
    owner.remove_method(name) if owner.method_defined?(name, false)
    owner.define_method(name) { answer }
  end

  # Gives a gem's module the core class of that name, likewise.
  def self.lend_class(module_name, name)
    owner = Object.const_get(module_name) if Object.const_defined?(module_name)
    owner.const_set(name, Object.const_get(name)) if Module === owner && !owner.const_defined?(name, false)
  end
end
