# autoload: true
# native: false
# Finds the gems that are installed under GEM_HOME and GEM_PATH, and puts them on `$LOAD_PATH`. It is the
# small part of RubyGems' interface that libraries call; it installs nothing.
module Gem
  class LoadError < ::LoadError; end
  class MissingSpecError < LoadError; end

  # A version such as "1.2.0.rc1". One with letters comes before the release that it leads to.
  class Version
    include Comparable

    def self.correct?(text) = /\A\s*(\d+(\.[0-9a-zA-Z]+)*(-[0-9A-Za-z.-]+)?)?\s*\z/.match?(text.to_s)
    def self.create(version) = version.nil? || version.is_a?(Version) ? version : new(version)

    attr_reader :version
    alias to_s version

    def initialize(text)
      raise ArgumentError, "Malformed version number string #{text}" unless Version.correct?(text)

      @version = text.to_s.strip.sub(/\A\z/, "0").gsub("-", ".pre.").freeze
    end

    def segments = version.scan(/\d+|[a-z]+/i).map { |part| part.match?(/\d/) ? part.to_i : part }
    def prerelease? = version.match?(/[a-z]/i)
    def release = Version.new(segments.take_while { |part| part.is_a?(Integer) }.join("."))
    def inspect = "#<Gem::Version #{version.inspect}>"
    def hash = version.hash
    def eql?(other) = other.is_a?(Version) && version == other.version

    # The first version that `~>` no longer allows.
    def bump
      parts = release.segments
      parts.pop if parts.size > 1
      Version.new([*parts[...-1], parts.last + 1].join("."))
    end

    def <=>(other)
      other = Version.new(other) if other.is_a?(String) && Version.correct?(other)
      return unless other.is_a?(Version)

      length = [segments.size, other.segments.size].max
      ranks(length) <=> other.ranks(length)
    end

    protected

    def ranks(length) = Array.new(length) { |index| segments.fetch(index, 0) }.map { |part| [part.is_a?(String) ? 0 : 1, part] }
  end

  # Constraints such as ">= 1.2" and "~> 3.0", all of which a version must meet.
  class Requirement
    def self.create(*constraints) = constraints.first.is_a?(Requirement) ? constraints.first : new(*constraints)

    attr_reader :requirements

    def initialize(*constraints)
      @requirements = constraints.flatten.map do |text|
        operator, version = text.to_s.match(/\A\s*(!=|[<>]=?|~>|=)?(.*)\z/m).captures
        [operator || "=", Version.new(version)]
      end
    end

    def satisfied_by?(version)
      requirements.all? do |operator, bound|
        case operator
        when "=" then version == bound
        when "~>" then version >= bound && version.release < bound.bump
        else version.public_send(operator, bound)
        end
      end
    end
    alias === satisfied_by?
    alias =~ satisfied_by?

    def to_s = requirements.map { |constraint| constraint.join(" ") }.join(", ")
  end

  # An installed gem. What its specification says is read from the text, which is never run.
  Installed = Struct.new(:name, :version, :full_gem_path) do
    def full_require_paths
      folders = specification[/^# stub: \S+ \S+ \S+ (.+)$/, 1] || "lib"
      folders.split("\0").map { |folder| File.expand_path(folder, full_gem_path) }
    end

    def dependencies
      specification.scan(/add_runtime_dependency\(%q<(.+?)>.*?\[(.*)\]/).map { |name, list| [name, list.scan(/"(.+?)"/).flatten] }
    end

    def has_file?(file) = full_require_paths.any? { |folder| File.file?(File.join(folder, file)) }

    private

    def specification
      path = File.expand_path("../../specifications/#{File.basename(full_gem_path)}.gemspec", full_gem_path)
      @specification ||= File.file?(path) ? File.read(path, encoding: "UTF-8").scrub : ""
    end
  end
  private_constant :Installed

  class << self
    def path = [ENV.fetch("GEM_HOME", ""), *ENV.fetch("GEM_PATH", "").split(":")].reject(&:empty?).uniq
    def loaded_specs = @loaded_specs ||= {}
    def ruby_version = Version.new(RUBY_VERSION)
    def win_platform? = false
    def java_platform? = false

    # What `Kernel#gem` does. It answers whether the gem was not yet in use.
    def activate(name, constraints)
      requirement = Requirement.create(*constraints)
      if (active = loaded_specs[name])
        return false if requirement.satisfied_by?(active.version)

        raise LoadError, "can't activate #{name} (#{requirement}), already activated #{name}-#{active.version}"
      end
      use(newest(name, requirement) || raise(MissingSpecError, "Could not find '#{name}' under GEM_HOME or GEM_PATH"))
    end

    # Activates the newest gem that has this file, and answers whether there was one.
    def try_activate(file)
      found = installed.find { |gem| !loaded_specs.key?(gem.name) && gem.has_file?(file) }
      found ? use(found) : false
    end

    # The files on `$LOAD_PATH`, or in the newest version of any gem, that match a glob.
    def find_files(pattern)
      folders = $LOAD_PATH.map(&:to_s) | installed.uniq(&:name).flat_map(&:full_require_paths)
      folders.flat_map { |folder| Dir.glob("#{pattern}{,.rb}", base: folder).map { |file| File.expand_path(file, folder) } }
    end
    alias find_latest_files find_files

    private

    def newest(name, requirement) = installed.find { |gem| gem.name == name && requirement.satisfied_by?(gem.version) }

    # A dependency that isn't installed may be built in, so it is left for `require` to complain of.
    def use(gem)
      loaded_specs[gem.name] = gem
      $LOAD_PATH.concat(gem.full_require_paths - $LOAD_PATH)
      gem.dependencies.each do |name, constraints|
        needed = newest(name, Requirement.new(constraints)) unless loaded_specs.key?(name)
        use(needed) if needed
      end
      true
    end

    # The newest first.
    def installed
      (@installed ||= {})[path] ||= path.flat_map { |home| gems_in(File.join(home, "gems")) }.sort_by(&:version).reverse
    end

    def gems_in(folder)
      Dir.glob("*", base: folder).filter_map do |entry|
        name, version = entry.match(/\A(.+?)-(\d+(?:\.[[:alnum:]]+)*)(?:-[a-z].*)?\z/)&.captures
        Installed.new(name, Version.new(version), File.expand_path(entry, folder)) if name
      end
    end
  end
end
