require_relative "finder"

module Bundler
  # The gems that a Gemfile asks for, with all that they depend on.
  class Bundle
    #: (Gemfile, LockfileParser?, Settings) -> void
    def initialize(gemfile, lock, settings)
      @gemfile = gemfile
      @settings = settings
      @finder = Finder.new(gemfile, lock, settings)
      @found = {}
      @in_use = []
    end

    def dependencies = @gemfile.dependencies #: Array[Dependency]
    def groups = dependencies.flat_map(&:groups).uniq #: Array[Symbol]
    def current_dependencies = dependencies_in(installed_groups) #: Array[Dependency]
    def specs = specs_for(installed_groups) #: Array[Gem::Specification]
    alias requested_specs specs
    alias gems specs

    # Raises GemNotFound, with all that are missing.
    #: (Array[Symbol]) -> Array[Gem::Specification]
    def specs_for(groups)
      waiting = dependencies_in(groups)
      specs = {}
      missing = []
      while (dependency = waiting.shift)
        next if specs.key?(dependency.name)

        spec = specs[dependency.name] = spec_for(dependency)
        spec ? waiting.concat(spec.runtime_dependencies) : missing << @finder.wanted(dependency)
      end
      missing.empty? ? specs.values : raise(GemNotFound, missing_message(missing))
    end

    #: (*(Symbol | String)) -> self
    def setup(*groups)
      specs = specs_for(groups.empty? ? installed_groups : groups.flatten.map(&:to_sym) & installed_groups)
      specs.each { |spec| check_not_replaced(spec) }
      specs.each { |spec| Gem::Loader.add(spec) }
      Gem::Loader.keep_to(@in_use |= specs)
      self
    end

    #: (*(Symbol | String)) -> void
    def require(*groups)
      groups = groups.empty? ? [:default] : groups.flatten.map(&:to_sym)
      dependencies_in(groups & installed_groups).each do |dependency|
        next require_by_name(dependency.name) unless dependency.autorequire

        dependency.autorequire.each { |file| Kernel.require(file == true ? dependency.name : file) }
      end
    end

    private

    def spec_for(dependency) = @found[dependency.name] ||= @finder.find(dependency) #: Gem::Specification?

    #: () -> Array[Symbol]
    def installed_groups
      only = @settings.groups("only")
      return groups & only if only.any?

      groups - ((@gemfile.optional_groups | @settings.groups("without")) - @settings.groups("with"))
    end

    #: (Array[Symbol]) -> Array[Dependency]
    def dependencies_in(groups)
      dependencies.select do |dependency|
        dependency.should_include? && dependency.groups.intersect?(groups) && !needs_cruby?(dependency)
      end
    end

    # A gem that is marked as for CRuby alone is left out, as on any other engine, unless it is here and in pure Ruby.
    #: (Dependency) -> bool
    def needs_cruby?(dependency)
      dependency.cruby_only? && (spec_for(dependency).nil? || spec_for(dependency).extensions.any?)
    end

    #: (Gem::Specification) -> void
    def check_not_replaced(spec)
      active = Gem.loaded_specs[spec.name]
      return if active.nil? || active.version == spec.version || active.default_gem?

      raise Gem::LoadError, <<~TEXT.chomp
        You have already activated #{spec.name} #{active.version}, but your Gemfile requires #{spec.name} #{spec.version}.
        Start with `balas -rbundler/setup` to have the Gemfile read first.
      TEXT
    end

    # A gem "a-b" may have its code in "a/b", and need have no main file at all.
    #: (String) -> void
    def require_by_name(name)
      [name, name.tr("-", "/")].uniq.each do |feature|
        return Kernel.require(feature)
      rescue LoadError => e
        raise unless e.path == feature
      end
    end

    #: (Array[Gem::Dependency]) -> String
    def missing_message(missing)
      names = missing.map do |gem|
        gem.requirement.exact? ? "#{gem.name}-#{gem.requirement.requirements.dig(0, 1)}" : gem.to_s
      end
      "Could not find #{names.join(", ")} in locally installed gems\n" \
        "Run `bundle install` in #{@gemfile.root} to install missing gems."
    end
  end
end
