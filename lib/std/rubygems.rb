# The part of RubyGems' interface that libraries call. It finds installed gems, and installs nothing.
module Gem
  # The RubyGems whose behaviour this follows.
  VERSION = "4.0.0"
  RubyGemsVersion = VERSION

  autoload :BuiltIn, "rubygems/built_in"
  autoload :Dependency, "rubygems/dependency"
  autoload :Deprecate, "rubygems/deprecate"
  autoload :Index, "rubygems/index"
  autoload :Loader, "rubygems/loader"
  autoload :Places, "rubygems/places"
  autoload :Platform, "rubygems/platform"
  autoload :Requirement, "rubygems/requirement"
  autoload :Specification, "rubygems/specification"
  autoload :Version, "rubygems/version"

  class Exception < RuntimeError; end
  class GemNotFoundException < Gem::Exception; end
  class InvalidSpecificationException < Gem::Exception; end

  # A gem can't be put to use.
  class LoadError < ::LoadError
    attr_accessor :name, :requirement
  end

  class MissingSpecError < LoadError; end
  class MissingSpecVersionError < MissingSpecError; end
  class ConflictError < LoadError; end

  class << self
    def ruby = RbConfig.ruby.then { |path| path.match?(/\s/) ? path.dump : path } #: String
    def ruby_engine = RUBY_ENGINE #: String
    def ruby_version = Version.new(RUBY_VERSION) #: Version
    def ruby_api_version = RbConfig::CONFIG["ruby_version"] #: String
    def rubygems_version = Version.new(VERSION) #: Version
    def win_platform? = false #: bool
    def java_platform? = false #: bool
    def solaris_platform? = false #: bool
    def freebsd_platform? = RUBY_PLATFORM.include?("freebsd") #: bool
    def platforms = [Platform::RUBY, Platform.local] #: Array[String | Platform]
    def suffixes = ["", ".rb", ".so"] #: Array[String]
    def suffix_pattern = "{#{suffixes.join(",")}}" #: String
    def read_binary(path) = File.binread(path) #: String

    # The folders in which gems are installed.
    def path = Places.homes #: Array[String]
    def dir = Places.main_home #: String
    def default_path = Places.default_homes #: Array[String]
    def default_dir = Places.system_home #: String
    def user_dir = Places.user_home #: String
    def user_home = Places.home_folder #: String
    def data_home = Places.data_folder #: String
    def config_home = ENV.fetch("XDG_CONFIG_HOME") { File.join(user_home, ".config") } #: String
    def cache_home = ENV.fetch("XDG_CACHE_HOME") { File.join(user_home, ".cache") } #: String
    def state_home = ENV.fetch("XDG_STATE_HOME") { File.join(user_home, ".local/state") } #: String
    def default_specifications_dir = File.join(default_dir, "specifications/default") #: String
    def bindir(home = dir) = File.join(home, "bin") #: String

    #: (String?, *(String | Array[String])) -> void
    def use_paths(home, *others)
      self.paths = { "GEM_HOME" => home, "GEM_PATH" => others.flatten.compact.join(":") }
    end

    # Takes GEM_HOME and GEM_PATH from `variables`, rather than from the environment.
    #: (Hash[String, String?]) -> void
    def paths=(variables)
      Places.variables = variables.to_h.slice("GEM_HOME", "GEM_PATH").compact
      refresh
    end

    #: () -> void
    def clear_paths
      self.paths = {}
    end

    # Notices gems that have been installed since the last search.
    def refresh = Index.forget #: void

    # The gems in use, by name.
    def loaded_specs = @loaded_specs ||= {} #: Hash[String, Specification]

    # What `Kernel#gem` does. It answers whether the gem was not yet in use.
    def activate(name, requirements = []) = Loader.activate(Dependency.new(name, requirements)) #: bool

    # Puts a gem that has this file to use, and answers whether there was one.
    def try_activate(file) = Loader.activate_owner("#{file.delete_suffix(".rb")}.rb") #: bool

    # Where in `$LOAD_PATH` a gem's folders go.
    def load_path_insert_index = $LOAD_PATH.size #: Integer

    def datadir(name) = loaded_specs[name]&.datadir #: String?

    # The files that match a glob, on `$LOAD_PATH` or in any version of any gem.
    def find_files(glob, check_load_path = true) = files_in(Loader.available, glob, check_load_path) #: Array[String]

    # As `find_files`, for one version of each gem.
    #: (String, ?bool) -> Array[String]
    def find_latest_files(glob, check_load_path = true)
      files_in(Loader.available.uniq(&:name), glob, check_load_path)
    end

    # The path of a gem's executable.
    #: (String, ?String?, *untyped) -> String
    def bin_path(name, executable = nil, *requirements)
      spec_with_executable(name, executable, requirements).bin_file(executable)
    end

    # As `bin_path`, and puts the gem to use.
    #: (String, ?String?, *untyped) -> String
    def activate_bin_path(name, executable = nil, *requirements)
      spec_with_executable(name, executable, requirements).tap(&:activate).bin_file(executable)
    end

    def activate_and_load_bin_path(...) = load(activate_bin_path(...)) #: bool

    # Keeps to the Gemfile that RUBYGEMS_GEMDEPS names, or for "-" to the nearest one.
    #: (?String?) -> void
    def use_gemdeps(gemfile = ENV["RUBYGEMS_GEMDEPS"])
      return if gemfile.nil? || gemfile.empty?

      require "bundler"
      ENV["BUNDLE_GEMFILE"] ||= File.expand_path(gemfile) unless gemfile == "-"
      Bundler.setup if Bundler::SharedHelpers.in_bundle?
    end

    def load_yaml = require("yaml") #: bool

    private

    #: (Array[Index::Entry | Specification], String, bool) -> Array[String]
    def files_in(gems, glob, check_load_path)
      folders = check_load_path ? $LOAD_PATH.map { |folder| File.expand_path(folder) } : []
      folders |= gems.flat_map(&:full_require_paths) + Places.vendor_folders
      folders.flat_map do |folder|
        paths = Dir.glob("#{glob}#{suffix_pattern}", base: folder).uniq.map { |file| File.join(folder, file) }
        paths.select { |path| File.file?(path) }
      end
    end

    #: (String, String?, Array[untyped]) -> Specification
    def spec_with_executable(name, executable, requirements)
      raise ArgumentError, "you must supply exec_name" unless executable

      dependency = Dependency.new(name, requirements)
      found = Loader.candidates(dependency).lazy.map(&:to_spec).find { |spec| spec.executables.include?(executable) }
      found or raise GemNotFoundException, "can't find gem #{dependency} with executable #{executable}"
    end
  end
end
