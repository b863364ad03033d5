module Bundler
  # Where a gem comes from. `kind` is :gem, :git or :path, and `remote` is an address or a folder.
  Source = Struct.new(:kind, :remote, :revision, :glob)

  # A gem as a lock lists it.
  LazySpecification = Struct.new(:name, :version, :platform, :source, :dependencies) do
    def full_name = [name, version, (platform unless platform == "ruby")].compact.join("-") #: String
  end

  # Reads the text of a Gemfile.lock.
  class LockfileParser
    SOURCE_KINDS = { "GEM" => :gem, "GIT" => :git, "PATH" => :path }.freeze
    GEM_LINE = /\A(?<indent> +)(?<name>[^\s(!]+)(?: \((?<detail>.*)\))?!?\z/
    private_constant :SOURCE_KINDS, :GEM_LINE

    attr_reader :sources #: Array[Source]
    attr_reader :specs #: Array[LazySpecification]
    attr_reader :dependencies #: Hash[String, Gem::Dependency]
    attr_reader :platforms #: Array[Gem::Platform | String]
    attr_reader :bundler_version #: Gem::Version?
    attr_reader :ruby_version #: String?

    #: (String) -> void
    def initialize(text)
      @sources = []
      @specs = []
      @dependencies = {}
      @platforms = []
      text.each_line.with_index(1) do |line, number|
        read_line(line.rstrip)
      rescue ArgumentError => e
        raise LockfileError, "Line #{number} of the lock file can't be read: #{e.message}"
      end
    end

    private

    #: (String) -> void
    def read_line(line)
      raise ArgumentError, "it is left from a merge conflict" if line.start_with?("<<<<<<<", "=======", ">>>>>>>")
      return if line.empty?
      return start_section(line) unless line.start_with?(" ")

      case @section
      when *SOURCE_KINDS.keys then read_source_line(line)
      when "DEPENDENCIES" then dependency_on(parts_of(line)).then { |dependency| dependencies[dependency.name] = dependency }
      when "PLATFORMS" then platforms << Gem::Platform.new(line.strip)
      when "RUBY VERSION" then @ruby_version = line.strip
      when "BUNDLED WITH" then @bundler_version = Gem::Version.new(line)
      end
    end

    #: (String) -> void
    def start_section(title)
      @section = title
      sources << Source.new(SOURCE_KINDS[title]) if SOURCE_KINDS.key?(title)
    end

    # Two spaces in are the source's options, four its gems, and six their dependencies.
    #: (String) -> void
    def read_source_line(line)
      if (option = line.match(/\A  (\w+):\s*(.*)/))
        sources.last[option[1]] ||= option[2] if %w[remote revision glob].include?(option[1])
        return
      end

      parts = parts_of(line)
      if parts[:indent].size > 4 && specs.any?
        specs.last.dependencies << dependency_on(parts)
      else
        version, platform = (parts[:detail] or raise ArgumentError, "#{parts[:name]} has no version").split("-", 2)
        version = Gem::Version.new(version)
        specs << LazySpecification.new(parts[:name], version, Gem::Platform.new(platform), sources.last, [])
      end
    end

    def parts_of(line) = GEM_LINE.match(line) || raise(ArgumentError, "it doesn't name a gem") #: MatchData
    def dependency_on(parts) = Gem::Dependency.new(parts[:name], parts[:detail]&.split(",")) #: Gem::Dependency
  end
end
