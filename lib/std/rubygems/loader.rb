module Gem
  # Chooses among the installed gems, and puts them on `$LOAD_PATH`.
  #
  # A dependency that several versions would meet is left open until one of its files is required, so that the
  # program and its other gems can still narrow it down.
  module Loader
    @lock = Monitor.new
    @open_dependencies = []
    @bundle = nil

    class << self
      # Limits every later choice to these gems.
      #: (Array[Specification]) -> void
      def keep_to(specs)
        @bundle = specs.to_h { |spec| [spec.name, spec] }
      end

      def bundled? = !@bundle.nil? #: bool

      # Every gem that may be used, with each one's best version first.
      #: () -> Array[Index::Entry | Specification]
      def available
        return @bundle.values if @bundle

        index = Index.current
        Gem.loaded_specs.values + index.names.flat_map { |name| other_versions(index, name) }
      end

      # The gems that meet `dependency`, with the best first: one in use, then releases, then prereleases.
      #: (Dependency) -> Array[Index::Entry | Specification]
      def candidates(dependency)
        matching = versions_of(dependency.name).select { |gem| meets?(gem, dependency) }
        in_use, others = matching.partition { |gem| gem.equal?(Gem.loaded_specs[gem.name]) }
        in_use + (dependency.prerelease? ? others : others.partition { |gem| !gem.version.prerelease? }.flatten)
      end

      # Answers whether the gem was not yet in use.
      #: (Dependency) -> bool
      def activate(dependency)
        @lock.synchronize do
          active = Gem.loaded_specs[dependency.name]
          return false if active && meets?(active, dependency)
          raise clash(dependency, active) if active

          use(best_of(candidates(dependency)) || raise(missing(dependency)))
        end
      end

      # Makes `file` one that `require` can find, if any gem has it. The answer is its path if it is in a folder that
      # must stay off `$LOAD_PATH`, where that folder's other files would hide the built-in libraries.
      #: (String) -> String?
      def provide(file)
        return if activate_owner(file)

        vendored = Places.vendor_folders.map { |folder| File.join(folder, file) }.find { |path| File.file?(path) }
        vendored || Index.current.default_gem_file(file)
      end

      # Puts a gem that has `file` to use, and answers whether there was one.
      #: (String) -> bool
      def activate_owner(file)
        @lock.synchronize do
          owners = @bundle ? [] : owners_of(file)
          owners.any? && use(best_of(owners))
        end
      end

      #: (Index::Entry | Specification) -> bool
      def use(gem)
        @lock.synchronize do
          active = Gem.loaded_specs[gem.name]
          return false if active&.version == gem.version
          raise clash(gem.full_name, active) if active

          check_dependencies(gem.to_spec)
          add(gem.to_spec)
          gem.to_spec.runtime_dependencies.each { |dependency| settle(dependency) }
          true
        end
      end

      # Puts a gem to use without its dependencies.
      #: (Specification) -> void
      def add(spec)
        Gem.loaded_specs[spec.name] = spec
        @open_dependencies.delete_if { |dependency| dependency.name == spec.name }
        $LOAD_PATH.concat(spec.full_require_paths.select { |folder| File.directory?(folder) } - $LOAD_PATH)
      end

      def has_file?(gem, file) = gem.full_require_paths.any? { |folder| File.file?("#{folder}/#{file}") } #: bool

      # The gems that have an executable called `name`.
      #: (String) -> Array[Index::Entry | Specification]
      def with_executable(name)
        # Only a gem that has the file somewhere is worth running the specification of.
        available.select do |gem|
          paths = Dir.glob("*/", base: gem.full_gem_path).map { |folder| File.join(gem.full_gem_path, folder, name) }
          paths.any? { |path| File.file?(path) } && gem.to_spec.executables.include?(name)
        end
      end

      # The paths that a compiled extension called `file` may have.
      #: (String) -> Array[String]
      def extension_files(file)
        folders = available.flat_map(&:full_require_paths) + Places.extension_folders
        folders.map { |folder| File.join(folder, file) }
      end

      # The error for a dependency that no gem meets.
      #: (Dependency) -> LoadError
      def missing(dependency)
        name = dependency.name
        others = versions_of(name).map(&:full_name)
        wanted = "Could not find '#{name}' (#{dependency.requirement})"
        advice = advice_on(dependency)
        error =
          if others.any?
            MissingSpecVersionError.new("#{wanted} - did find: [#{others.join(",")}]\n#{advice}")
          elsif @bundle
            MissingSpecError.new("#{name} is not part of the bundle. #{advice}")
          else
            MissingSpecError.new("#{wanted} among #{available.size} total gem(s)\n#{advice}")
          end
        error.name = name
        error.requirement = dependency.requirement
        error
      end

      private

      #: (Dependency) -> String
      def advice_on(dependency)
        return "Add it to the Gemfile, and run `bundle install`." if @bundle

        version = " -v '#{dependency.requirement}'" unless dependency.requirement.none?
        "Install it with `gem install #{dependency.name}#{version}`."
      end

      # The newest first.
      #: (String) -> Array[Index::Entry | Specification]
      def versions_of(name)
        built_in = BuiltIn.spec_for(name)
        return [Gem.loaded_specs[name] || @bundle[name] || built_in].compact if @bundle

        installed = BuiltIn.loaded?(name) ? [] : other_versions(Index.current, name)
        newer, older = installed.partition { |gem| built_in.nil? || gem.version > built_in.version }
        [Gem.loaded_specs[name], *newer, built_in, *older].compact.uniq(&:object_id)
      end

      # The installed versions that are not in use.
      #: (Index, String) -> Array[Index::Entry]
      def other_versions(index, name)
        return [] if BuiltIn.always_serves?(name)

        active = Gem.loaded_specs[name]
        active ? index.versions_of(name).reject { |gem| gem.version == active.version } : index.versions_of(name)
      end

      # A built-in library that can't give way to a gem meets any dependency on it.
      #: (Index::Entry | Specification, Dependency) -> bool
      def meets?(gem, dependency)
        return true if dependency.matches_spec?(gem)

        BuiltIn.spec?(gem) && (BuiltIn.always_serves?(gem.name) || BuiltIn.loaded?(gem.name) || bundled?)
      end

      # The versions that have `file`, of one gem that is not in use. Gems named like the file are tried first, so
      # that most searches read nothing of any other.
      #: (String) -> Array[Index::Entry]
      def owners_of(file)
        index = Index.current
        letters = letters_of(file)
        alike, unlike = (index.names - Gem.loaded_specs.keys).partition { |name| letters.start_with?(letters_of(name)) }
        (alike.sort_by { |name| -name.size } + unlike).each do |name|
          owners = other_versions(index, name).select { |gem| has_file?(gem, file) }
          return owners if owners.any?
        end
        []
      end

      def letters_of(text) = text.b.downcase.delete("^a-z0-9") #: String

      # The first that fits in with the gems in use, and if possible has all that it needs. Failing that it is the
      # first of all, for `use` to complain of.
      #: (Array[Index::Entry | Specification]) -> (Index::Entry | Specification)?
      def best_of(gems)
        return gems.first if gems.size < 2

        fitting = gems.lazy.select { |gem| unmet_by(gem).nil? }
        fitting.find { |gem| complete?(gem, {}) } || fitting.first || gems.first
      end

      def unmet_by(gem) = @open_dependencies.find { |needed| needed.name == gem.name && !meets?(gem, needed) } #: Dependency?

      # Whether each of its dependencies can be met, and theirs in turn. `known` has the answers so far.
      #: (Index::Entry | Specification, Hash[String, bool]) -> bool
      def complete?(gem, known)
        known.fetch(gem.full_name) do
          known[gem.full_name] = true
          known[gem.full_name] = gem.to_spec.runtime_dependencies.all? do |dependency|
            usable(dependency).any? { |needed| complete?(needed, known) }
          end
        end
      end

      # The candidates that would clash with nothing.
      #: (Dependency) -> Array[Index::Entry | Specification]
      def usable(dependency)
        active = Gem.loaded_specs[dependency.name]
        return [active].select { |gem| meets?(gem, dependency) } if active

        candidates(dependency).reject { |gem| unmet_by(gem) }
      end

      # A dependency of which no version is installed may never be loaded, so that is left for `require` to find out.
      #: (Specification) -> void
      def check_dependencies(spec)
        unmet = unmet_by(spec)
        raise ConflictError, "Unable to activate #{spec.full_name}, because a gem in use needs #{unmet}" if unmet

        spec.runtime_dependencies.each do |dependency|
          next if usable(dependency).any? || versions_of(dependency.name).empty?

          rival = Gem.loaded_specs[dependency.name]&.full_name
          rival ||= @open_dependencies.find { |other| other.name == dependency.name }
          raise missing(dependency) unless rival

          raise ConflictError, "Unable to activate #{spec.full_name}, because #{rival} conflicts with #{dependency}"
        end
      end

      # Where a library is built in no `require` would miss, so the choice can't wait for one.
      #: (Dependency) -> void
      def settle(dependency)
        choices = usable(dependency)
        if choices.size == 1 || (choices.any? && BuiltIn.include?(dependency.name))
          use(best_of(choices))
        elsif choices.any?
          @open_dependencies << dependency
        end
      end

      #: (Dependency | String, Specification) -> LoadError
      def clash(wanted, active)
        error = LoadError.new("can't activate #{wanted}, already activated #{active.full_name}")
        error.name = active.name
        error
      end
    end
  end
end
