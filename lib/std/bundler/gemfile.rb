module Bundler
  # A `gem` line of a Gemfile.
  class Dependency < Gem::Dependency
    # The names that take in any Ruby of the version that Balas follows.
    OWN_PLATFORMS = /\A(ruby|mri)(_#{RUBY_VERSION[/\d+\.\d+/].delete(".")})?\z/

    attr_reader :groups, :platforms #: Array[Symbol]
    attr_reader :source #: Source?
    # The files to require for it, or nil to go by its name.
    attr_reader :autorequire #: Array[String | true]?

    #: (String, Array[String], Hash[Symbol, untyped]) -> void
    def initialize(name, constraints, options)
      super(name, constraints)
      @groups = options[:groups].empty? ? [:default] : options[:groups]
      @platforms = options[:platforms]
      @source = options[:source]
      @is_wanted = options[:wanted]
      @autorequire = Array(options[:require] || []) if options.key?(:require)
    end

    def should_include? = @is_wanted && (platforms.empty? || platforms.any?(OWN_PLATFORMS)) #: bool

    # Whether the Gemfile means it for CRuby alone.
    def cruby_only? = platforms.any? && platforms.grep(OWN_PLATFORMS).all?(/\Amri/) #: bool
  end

  # The language of a Gemfile. What only matters to installing is accepted, and has no effect.
  class Gemfile
    GEMSPECS = "{,*,*/*}.gemspec"

    #: (String) -> Gemfile
    def self.read(path)
      new(File.dirname(path)).tap { |gemfile| gemfile.eval_gemfile(path) }
    end

    attr_reader :root #: String
    attr_reader :dependencies #: Array[Dependency]
    attr_reader :optional_groups #: Array[Symbol]

    #: (String) -> void
    def initialize(root)
      @root = @folder = root
      @dependencies = []
      @optional_groups = []
      @git_hosts = %i[github gitlab bitbucket gist]
      @scope = { groups: [], platforms: [], wanted: true, source: nil }
    end

    #: (String | Pathname) -> void
    def eval_gemfile(path)
      outer_folder = @folder
      path = File.expand_path(path, @folder)
      @folder = File.dirname(path)
      run_apart(Bundler.read_file(path), path, 1)
    rescue BundlerError
      raise
    rescue ScriptError, StandardError => e
      line = e.backtrace_locations&.find { |place| place.path == path }&.lineno
      raise GemfileError, "There is an error in #{[path, line].compact.join(":")}: #{e.message}"
    ensure
      @folder = outer_folder
    end

    #: (String, *untyped) -> void
    def gem(name, *constraints)
      options = constraints.last.is_a?(Hash) ? constraints.pop.transform_keys(&:to_sym) : {}
      scope = narrowed(
        groups: options.values_at(:group, :groups), platforms: options.values_at(:platform, :platforms),
        conditions: options.slice(:install_if).values, source: source_in(options)
      )
      dependencies << Dependency.new(name, constraints, scope.merge(options.slice(:require)))
    end

    # Depends on the gem that is being written in `path`, and on what it needs for development.
    #: (?Hash[Symbol, untyped]) -> void
    def gemspec(options = {})
      folder = File.expand_path(options.fetch(:path, "."), @folder)
      files = Dir.glob("{,*}.gemspec", base: folder).map { |file| File.join(folder, file) }
      specs = files.map { |file| Bundler.load_gemspec(file) or raise GemspecError, "#{file} could not be loaded" }
      specs.select! { |spec| spec.name == options[:name].to_s } if options[:name]
      raise GemfileError, "There are no gemspecs at #{folder}" if specs.empty?
      raise GemfileError, "There are several gemspecs at #{folder}: choose one with `name:`" if specs.uniq(&:name).size > 1

      gem specs.first.name, path: folder, glob: options[:glob]
      specs.first.development_dependencies.each do |needed|
        gem needed.name, *needed.requirements_list, group: options.fetch(:development_group, :development)
      end
    end

    #: (*(Symbol | String), ?optional: bool) { () -> void } -> void
    def group(*names, optional: false, &block)
      optional_groups.concat(names.map(&:to_sym)) if optional
      within(groups: names, &block)
    end

    def platforms(*names, &) = within(platforms: names, &) #: void
    alias platform platforms
    def install_if(*conditions, &) = within(conditions:, &) #: void
    def env(wanted, &) = within(conditions: [environment_has?(wanted)], &) #: void
    def path(folder, options = {}, &) = within(source: source_in(options.merge(path: folder)), &) #: void
    def git(address, options = {}, &) = within(source: source_in(options.merge(git: address)), &) #: void
    alias github git
    def git_source(name) = @git_hosts << name.to_sym #: void
    def source(_address, _options = {}, &) = within(&) #: void
    def ruby(*) = nil #: void
    def plugin(*) = nil #: void

    private

    # With no local variables for the text to stumble on.
    def run_apart(...) = instance_eval(...) #: untyped

    #: (**untyped) ?{ () -> void } -> void
    def within(**limits)
      outer = @scope
      @scope = narrowed(**limits)
      yield if block_given?
    ensure
      @scope = outer
    end

    #: (**untyped) -> Hash[Symbol, untyped]
    def narrowed(groups: [], platforms: [], conditions: [], source: nil)
      {
        groups: @scope[:groups] | groups.flatten.compact.map(&:to_sym),
        platforms: @scope[:platforms] | platforms.flatten.compact.map(&:to_sym),
        wanted: @scope[:wanted] && conditions.all? { |condition| condition.respond_to?(:call) ? condition.call : condition },
        source: source || @scope[:source]
      }
    end

    #: (Hash[Symbol, untyped]) -> Source?
    def source_in(options)
      return Source.new(:path, File.expand_path(options[:path], @folder), nil, options[:glob]) if options[:path]

      address = options.values_at(:git, *@git_hosts).compact.first
      Source.new(:git, address.to_s, nil, options[:glob]) if address
    end

    #: (String | Symbol | Hash[String, String | Regexp]) -> bool
    def environment_has?(wanted)
      wanted.is_a?(Hash) ? wanted.all? { |name, value| value === ENV.fetch(name.to_s, nil) } : ENV.key?(wanted.to_s)
    end
  end
end
