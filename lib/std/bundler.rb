require "rubygems"
require_relative "bundler/version"
require_relative "bundler/errors"
require_relative "bundler/settings"
require_relative "bundler/gemfile"
require_relative "bundler/lockfile_parser"
require_relative "bundler/bundle"

# Keeps a program to the gems of its Gemfile, in the versions of its Gemfile.lock. They must be installed already.
module Bundler
  autoload :GemHelper, "bundler/gem_helper"

  # The environment as it was before `setup`.
  ORIGINAL_ENV = ENV.to_h.freeze
  GEMFILE_NAMES = %w[gems.rb Gemfile].freeze
  private_constant :GEMFILE_NAMES

  # The one part of it that programs ask.
  module SharedHelpers
    # The Gemfile's path, if there is one.
    #: () -> String?
    def self.in_bundle?
      Bundler.default_gemfile.to_s
    rescue GemfileNotFound
      nil
    end
  end

  class << self
    # Puts the gems of `groups` on `$LOAD_PATH`, by default those of all groups, and hides every other gem.
    #: (*(Symbol | String)) -> Bundle
    def setup(*groups)
      bundle = load.setup(*groups)
      # Rubies that this one starts keep to the same gems.
      ENV["BUNDLE_GEMFILE"] = default_gemfile.to_s
      ENV["BUNDLER_SETUP"] ||= "bundler/setup"
      options = ENV.fetch("RUBYOPT", "")
      ENV["RUBYOPT"] = "-rbundler/setup #{options}".strip unless options.include?("bundler/setup")
      bundle
    end

    # Requires the gems of `groups`, by default those that are in none.
    #: (*(Symbol | String)) -> void
    def require(*groups)
      setup(*groups).require(*groups)
    end

    #: () -> Bundle
    def load
      @load ||= Bundle.new(Gemfile.read(default_gemfile.to_s), locked_gems, settings)
    end
    alias definition load
    alias environment load

    #: () -> LockfileParser?
    def locked_gems
      @locked_gems ||= (LockfileParser.new(read_file(default_lockfile)) if default_lockfile.file?)
    end

    def settings = @settings ||= Settings.new(SharedHelpers.in_bundle? ? root.to_s : Dir.pwd) #: Settings
    def root = default_gemfile.dirname #: Pathname
    def app_config_path = Pathname.new(settings.folder) #: Pathname
    def bundle_path = Pathname.new(settings.homes&.first || Gem.dir) #: Pathname
    def read_file(path) = File.read(path, encoding: "BOM|UTF-8").scrub #: String
    def gem_version = Gem::Version.new(VERSION) #: Gem::Version
    def frozen_bundle? = settings["frozen"] == true || settings["deployment"] == true #: bool

    #: (String | Pathname) -> Gem::Specification?
    def load_gemspec(path)
      Dir.chdir(File.dirname(path)) { Gem::Specification.load(File.basename(path)) }
    end

    # The file that BUNDLE_GEMFILE names, or the nearest one in the working directory or above it.
    #: () -> Pathname
    def default_gemfile
      @default_gemfile ||= Pathname.new(named_gemfile || nearest_gemfile(Dir.pwd))
    end

    #: () -> Pathname
    def default_lockfile
      gemfile = default_gemfile
      gemfile.basename.to_s == "gems.rb" ? gemfile.sub_ext(".locked") : Pathname.new("#{gemfile}.lock")
    end

    def original_env = ORIGINAL_ENV.dup #: Hash[String, String]

    # The environment with nothing of Bundler in it.
    #: () -> Hash[String, String]
    def unbundled_env
      environment = original_env.reject { |name, _| name.start_with?("BUNDLE_", "BUNDLER_") }
      environment["RUBYOPT"] &&= environment["RUBYOPT"].split.grep_v(%r{\A-r.*bundler/setup\z}).join(" ")
      environment.compact
    end

    def with_original_env(&) = with_environment(original_env, &) #: untyped
    def with_unbundled_env(&) = with_environment(unbundled_env, &) #: untyped
    def original_system(...) = with_original_env { Kernel.system(...) } #: bool?
    def unbundled_system(...) = with_unbundled_env { Kernel.system(...) } #: bool?
    def original_exec(...) = with_original_env { Kernel.exec(...) } #: bot
    def unbundled_exec(...) = with_unbundled_env { Kernel.exec(...) } #: bot

    # Forgets the Gemfile, the lock and the settings.
    def reset! = @load = @locked_gems = @settings = @default_gemfile = nil #: void

    private

    #: () -> String?
    def named_gemfile
      name = ENV.fetch("BUNDLE_GEMFILE", "")
      return if name.empty?

      path = File.expand_path(name)
      File.file?(path) ? path : raise(GemfileNotFound, "#{path} not found")
    end

    #: (String) -> String
    def nearest_gemfile(folder)
      found = GEMFILE_NAMES.map { |name| File.join(folder, name) }.find { |path| File.file?(path) }
      return found if found
      raise GemfileNotFound, "Could not locate Gemfile" if folder == "/"

      nearest_gemfile(File.dirname(folder))
    end

    #: [T] (Hash[String, String]) { () -> T } -> T
    def with_environment(environment)
      before = ENV.to_h
      ENV.replace(environment)
      yield
    ensure
      ENV.replace(before)
    end
  end
end
