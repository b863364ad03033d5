module Bundler
  # Finds the installed copy of each gem of a bundle: the locked one, or without a lock the newest that will do.
  class Finder
    #: (Gemfile, LockfileParser?, Settings) -> void
    def initialize(gemfile, lock, settings)
      @root = gemfile.root
      @locked = (lock&.specs || []).to_h { |spec| [spec.name, spec] }
      @declared = gemfile.dependencies.select(&:should_include?).group_by(&:name)
      @index = settings.homes ? Gem::Index.new(settings.homes) : Gem::Index.current
      @settings = settings
      @folders = {}
    end

    # Nil if it isn't installed. It raises for a git or path gem, which can't be installed by name.
    #: (Gem::Dependency) -> Gem::Specification?
    def find(dependency)
      name = dependency.name
      source = source_of(name)
      return Gem::BuiltIn.spec_for(name) if Gem::BuiltIn.always_serves?(name)
      return from_folder(name, folder_of(name, source), source.glob) if source && source.kind != :gem

      installed(wanted(dependency)) || beside_path_gem(name) || Gem::BuiltIn.spec_for(name) || default_gem(name)
    end

    # The dependency, narrowed to the locked version unless the Gemfile has since asked for another.
    #: (Gem::Dependency) -> Gem::Dependency
    def wanted(dependency)
      all = [dependency, *@declared[dependency.name]]
      locked = @locked[dependency.name]
      return Gem::Dependency.new(locked.name, locked.version) if locked && all.all? { |one| one.matches_spec?(locked) }

      Gem::Dependency.new(dependency.name, all.map(&:requirement).reject(&:none?))
    end

    private

    # Only the lock knows a git gem's revision, and only the Gemfile is sure to have a path gem's present place.
    #: (String) -> Source?
    def source_of(name)
      declared = @declared[name]&.filter_map(&:source)&.first
      locked = @locked[name]&.source
      declared&.kind == :git && locked&.kind == :git ? locked : declared || locked
    end

    #: (Gem::Dependency) -> Gem::Specification?
    def installed(dependency)
      return if Gem::BuiltIn.loaded?(dependency.name)

      matching = @index.versions_of(dependency.name).select { |gem| dependency.matches_spec?(gem) }
      active = Gem.loaded_specs[dependency.name]
      return active if active && dependency.matches_spec?(active)

      (matching.find { |gem| !gem.version.prerelease? } || matching.first)&.to_spec
    end

    # One that came with an installed CRuby. `require` finds its files.
    #: (String) -> Gem::Specification?
    def default_gem(name)
      version = Gem::Index.current.default_gem_version(name) or return
      Gem::Specification.new(name, version) { |spec| spec.require_paths = [] }
    end

    #: (String) -> Gem::Specification?
    def beside_path_gem(name) = @folders.values.flatten.find { |spec| spec.name == name }

    #: (String, Source) -> String
    def folder_of(name, source)
      return checkout_of(name, source) if source.kind == :git

      folder = File.expand_path(source.remote, @root)
      return folder if File.directory?(folder)

      raise PathError, "The path `#{folder}` does not exist. The Gemfile expects #{name} there."
    end

    #: (String, Source) -> String
    def checkout_of(name, source)
      local = @settings["local.#{name}"]
      return File.expand_path(local.to_s, @root) if local

      checkout = "#{File.basename(source.remote.split(":").last, ".git")}-#{source.revision.to_s[0, 12]}"
      found = @index.homes.map { |home| File.join(home, "bundler/gems", checkout) }.find { |folder| File.directory?(folder) }
      found or raise GitError, "The git source #{source.remote} of #{name} is not yet checked out. Run `bundle install`."
    end

    # A folder with no gemspec is a gem with its code in lib/.
    #: (String, String, String?) -> Gem::Specification
    def from_folder(name, folder, glob)
      files = Dir.glob(glob || Gemfile::GEMSPECS, base: folder).sort_by { |file| file.count("/") }
      specs = @folders[folder] ||= files.filter_map { |file| Bundler.load_gemspec(File.join(folder, file)) }
      found = specs.find { |spec| spec.name == name }
      return found if found
      raise GemspecError, "Could not find a working gemspec for #{name} in #{folder}" if files.any?

      Gem::Specification.new(name, @locked[name]&.version || "0") { |spec| spec.full_gem_path = folder }
    end
  end
end
