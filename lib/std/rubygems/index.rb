module Gem
  # The gems that are installed in some homes. It is made from the names of files, and a specification is run
  # only when its gem is about to be used.
  class Index
    # An installed gem, as far as its file's name and first lines tell.
    class Entry
      NAME = /\A(?<name>.+?)-(?<version>\d+(?:\.[0-9A-Za-z]+)*)(?:-(?<platform>[a-z][\w.]*(?:-[\w.]+){0,2}))?\z/
      # Its fields are the name, the version, the platform and the folders to require from.
      SUMMARY = /^# stub: (\S+) (\S+) (\S+) (.+)$/
      SUMMARY_BYTES = 512

      attr_reader :name, :platform, :full_name, :base_dir #: String

      # Nil unless `full_name` is like "rake-13.0.6".
      #: (String, String) -> Entry?
      def self.for(home, full_name)
        parts = NAME.match(full_name) if full_name.valid_encoding?
        new(home, full_name, parts.captures) if parts
      end

      #: (String, String, Array[String?]) -> void
      def initialize(home, full_name, parts)
        @base_dir = home
        @full_name = full_name
        # In "iso-639-0.3.6" the version is the second number. Only the summary can tell that from a platform.
        parts = summary.first(3) if parts.last && summary
        @name, @version_text, platform = parts
        @platform = platform || "ruby"
      end

      def version = @version ||= Version.new(@version_text) #: Version
      def full_gem_path = File.join(base_dir, "gems", full_name) #: String
      def require_paths = summary ? summary.last.split("\0") : ["lib"] #: Array[String]

      #: () -> Array[String]
      def full_require_paths
        @full_require_paths ||= require_paths.map { |path| File.expand_path(path, full_gem_path) }
      end

      # A gem that has no specification, or a broken one, is taken to have no dependencies.
      #: () -> Specification
      def to_spec
        @to_spec ||= (Specification.load(spec_file) || bare_spec).tap { |spec| spec.place_in(base_dir, full_gem_path) }
      end

      private

      def spec_file = File.join(base_dir, "specifications", "#{full_name}.gemspec") #: String

      #: () -> Array[String]?
      def summary
        return @summary if defined?(@summary)

        fields = File.binread(spec_file, SUMMARY_BYTES)&.match(SUMMARY)&.captures
        @summary = (fields.each { |field| field.force_encoding("UTF-8") } if fields && Version.correct?(fields[1]))
      rescue SystemCallError
        @summary = nil
      end

      #: () -> Specification
      def bare_spec
        Specification.new(name, version) do |spec|
          spec.require_paths = require_paths
          spec.executables = Dir.glob("*", base: File.join(full_gem_path, spec.bindir))
        end
      end
    end

    class << self
      # That of `Gem.path`.
      #: () -> Index
      def current
        homes = Places.homes
        @current = new(homes) unless @current&.homes == homes
        @current
      end

      #: () -> void
      def forget
        @current = nil
        Places.forget
      end
    end

    attr_reader :homes #: Array[String]

    #: (Array[String]) -> void
    def initialize(homes)
      @homes = homes
      entries = homes.flat_map { |home| entries_in(home) }.uniq(&:full_name)
      @unsorted = entries.select { |entry| entry.platform == "ruby" || Platform.match_gem?(entry.platform) }.group_by(&:name)
      @sorted = {}
    end

    def names = @unsorted.keys #: Array[String]

    # The newest first. Of one version, that in pure Ruby is first.
    #: (String) -> Array[Entry]
    def versions_of(name)
      entries = @unsorted.fetch(name, [])
      entries = entries.select { |entry| entry.to_spec.extensions.empty? } if BuiltIn::SOMETIMES_C.include?(name)
      return entries if entries.size < 2

      @sorted[name] ||= entries.reverse.sort_by { |entry| [entry.version, entry.platform == "ruby" ? 1 : 0] }.reverse
    end

    # The path of `file`, if it is of a gem that came with an installed CRuby and is not built into Balas. Such gems
    # have their files among those of CRuby's standard library.
    #: (String) -> String?
    def default_gem_file(file)
      homes.each do |home|
        path = File.expand_path("../../#{File.basename(home)}/#{file}", home)
        return path if File.file?(path) && default_gem_owns?(home, file)
      end
      nil
    end

    #: (String) -> Version?
    def default_gem_version(name)
      homes.flat_map { |home| default_gems_in(home) }.find { |gem| gem.name == name }&.version
    end

    private

    #: (String) -> Array[Entry]
    def default_gems_in(home)
      files = Dir.glob("*.gemspec", base: File.join(home, "specifications/default"))
      files.filter_map { |file| Entry.for(home, File.basename(file, ".*")) }.reject { |gem| BuiltIn.include?(gem.name) }
    end

    #: (String) -> Array[Entry]
    def entries_in(home)
      specified = Dir.glob("*.gemspec", base: File.join(home, "specifications")).map { |file| File.basename(file, ".*") }
      # Some folders of `gems/` hold only the executables of default gems.
      others = Dir.glob("*", base: File.join(home, "gems")) - specified
      others.select! { |name| File.directory?("#{home}/gems/#{name}/lib") }
      (specified + others).filter_map { |full_name| Entry.for(home, full_name) }
    end

    #: (String, String) -> bool
    def default_gem_owns?(home, file)
      default_gems_in(home).any? do |gem|
        text = File.binread(File.join(home, "specifications/default/#{gem.full_name}.gemspec"))
        text.include?("\"#{file}\"".b) || text.include?("\"lib/#{file}\"".b)
      end
    end
  end
end
