module Gem
  # What a gem says of itself, in its .gemspec file.
  class Specification
    CURRENT_SPECIFICATION_VERSION = 4

    # An attribute that is a list, and the name for its first item if it has one.
    LISTS = {
      authors: :author, cert_chain: nil, executables: :executable, extensions: nil, extra_rdoc_files: nil, files: nil,
      licenses: :license, rdoc_options: nil, require_paths: :require_path, requirements: nil, test_files: :test_file
    }.freeze
    private_constant :LISTS

    extend Enumerable

    class << self
      # Runs a .gemspec file. If that fails it warns, and answers nil.
      #: (String | Pathname) -> Specification?
      def load(path)
        path = File.expand_path(path)
        return unless File.file?(path)

        spec = eval(File.read(path, encoding: "BOM|UTF-8"), blank_binding, path)
        return spec.tap { spec.loaded_from = path } if spec.is_a?(Specification)

        warn "[#{path}] isn't a Gem::Specification (#{spec.class} instead)."
      rescue ScriptError, StandardError => e
        warn "Invalid gemspec in [#{path}]: #{e.message}"
      end

      def each(&) = Loader.available.map(&:to_spec).each(&) #: untyped
      def all_names = Loader.available.map(&:full_name) #: Array[String]
      def stubs = Loader.available #: Array[Index::Entry | Specification]
      def stubs_for(name) = Loader.candidates(Dependency.new(name)) #: Array[Index::Entry | Specification]
      def latest_specs(_prerelease = false) = Loader.available.uniq(&:name).map(&:to_spec) #: Array[Specification]
      def find_by_name(name, *requirements) = Dependency.new(name, requirements).to_spec #: Specification
      def find_all_by_name(name, *requirements) = Dependency.new(name, requirements).matching_specs #: Array[Specification]

      #: (String) -> Specification?
      def find_by_path(file)
        Loader.available.find { |gem| Loader.has_file?(gem, "#{file.delete_suffix(".rb")}.rb") }&.to_spec
      end

      def dirs = Gem.path.map { |home| File.join(home, "specifications") } #: Array[String]
      def reset = Gem.refresh #: void
    end

    attr_accessor :name, :summary, :description, :homepage, :email, :bindir, :metadata, :post_install_message
    attr_accessor :rubygems_version, :specification_version, :installed_by_version, :signing_key, :autorequire
    attr_accessor :has_rdoc, :rubyforge_project, :default_executable, :original_platform, :loaded_from
    attr_reader :version #: Version?
    attr_reader :platform #: Platform | String
    attr_reader :dependencies #: Array[Dependency]
    attr_reader :base_dir #: String?

    LISTS.each do |list, item|
      variable = :"@#{list}"
      define_method(list) { instance_variable_get(variable) || instance_variable_set(variable, []) }
      define_method(:"#{list}=") { |values| instance_variable_set(variable, Array(values).flatten.compact) }
      next unless item

      define_method(item) { public_send(list).first }
      alias_method :"#{item}=", :"#{list}="
    end

    #: (?String?, ?(String | Version)?) ?{ (Specification) -> void } -> void
    def initialize(name = nil, version = nil)
      @name = name
      @bindir = "bin"
      @specification_version = CURRENT_SPECIFICATION_VERSION
      @rubygems_version = VERSION
      @dependencies = []
      @metadata = {}
      @platform = Platform::RUBY
      @require_paths = ["lib"]
      self.version = version
      yield self if block_given?
    end

    #: ((String | Version)?) -> void
    def version=(version)
      @version = version && Version.create(version)
    end

    #: ((String | Platform)?) -> void
    def platform=(platform)
      @platform = Platform.new(platform)
    end

    def date = @date || Time.now.utc.then { |now| Time.utc(now.year, now.month, now.day) } #: Time

    #: (Time | Date | String) -> void
    def date=(day)
      @date = day && Time.utc(*day.to_s.scan(/\d+/).first(3))
    end

    def required_ruby_version = @required_ruby_version || Requirement.default #: Requirement
    def required_rubygems_version = @required_rubygems_version || Requirement.default #: Requirement

    #: (untyped) -> void
    def required_ruby_version=(constraints)
      @required_ruby_version = Requirement.create(constraints)
    end

    #: (untyped) -> void
    def required_rubygems_version=(constraints)
      @required_rubygems_version = Requirement.create(constraints)
    end

    def add_dependency(gem, *constraints) = depend_on(gem, constraints, :runtime) #: void
    alias add_runtime_dependency add_dependency
    def add_development_dependency(gem, *constraints) = depend_on(gem, constraints, :development) #: void
    def runtime_dependencies = dependencies.select(&:runtime?) #: Array[Dependency]
    def development_dependencies = dependencies.reject(&:runtime?) #: Array[Dependency]
    def satisfies_requirement?(dependency) = dependency.matches_spec?(self) #: bool

    # Says which home the gem is in, if any, and where its files are.
    #: (String?, String) -> void
    helper def place_in(home, folder)
      @base_dir = home
      @full_gem_path = folder
    end

    alias raw_require_paths require_paths
    def full_name = [name, version, (platform unless platform == Platform::RUBY)].compact.join("-") #: String
    def full_gem_path = @full_gem_path || File.dirname(loaded_from || File.expand_path(spec_name)) #: String
    attr_writer :full_gem_path #: String
    alias gem_dir full_gem_path
    def gems_dir = File.dirname(full_gem_path) #: String
    def full_require_paths = require_paths.map { |path| File.expand_path(path, full_gem_path) } #: Array[String]
    alias load_paths full_require_paths
    def lib_dirs_glob = "#{full_gem_path}/{#{require_paths.join(",")}}" #: String

    #: (String) -> Array[String]
    def matches_for_glob(glob)
      full_require_paths.flat_map { |folder| Dir.glob(glob, base: folder).map { |file| File.join(folder, file) } }
    end

    def contains_requirable_file?(file) = Loader.has_file?(self, "#{file.delete_suffix(".rb")}.rb") #: bool
    def bin_dir = File.join(full_gem_path, bindir) #: String
    def bin_file(executable) = File.join(bin_dir, executable) #: String
    def datadir = File.join(full_gem_path, "data", name) #: String
    def spec_name = "#{full_name}.gemspec" #: String
    def spec_file = loaded_from || spec_name #: String
    def cache_file = File.join(base_dir || Gem.dir, "cache", file_name) #: String
    def doc_dir(type = nil) = File.join(base_dir || Gem.dir, "doc", full_name, *type) #: String
    def ri_dir = doc_dir("ri") #: String
    def file_name = "#{full_name}.gem" #: String

    # Puts the gem to use, and answers whether it wasn't yet.
    def activate = Loader.use(self) #: bool
    def activated? = Gem.loaded_specs[name] == self #: bool
    alias activated activated?
    def default_gem? = BuiltIn.spec?(self) #: bool

    def to_spec = self #: Specification
    def ==(other) = other.is_a?(Specification) && full_name == other.full_name #: bool
    alias eql? ==
    def hash = full_name.hash #: Integer
    def <=>(other) = [name, version] <=> [other.name, other.version] #: Integer?
    def to_s = "#<Gem::Specification name=#{name} version=#{version}>" #: String
    def inspect = "#<Gem::Specification #{full_name}>" #: String

    private

    #: (String | Dependency, Array[untyped], Symbol) -> void
    def depend_on(gem, constraints, type)
      dependencies << (gem.is_a?(Dependency) ? gem : Dependency.new(gem.to_s, constraints, type))
    end
  end
end

# A scope at the top level that shares no variables with the program's.
helper def (Gem::Specification).blank_binding = binding #: Binding
