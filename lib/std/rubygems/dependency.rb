module Gem
  # The need for some version of a gem.
  class Dependency
    TYPES = %i[development runtime].freeze

    attr_accessor :name #: String
    attr_reader :requirement #: Requirement
    attr_reader :type #: Symbol
    attr_writer :prerelease #: bool

    # The last of `constraints` may be the type.
    #: (String, *untyped) -> void
    def initialize(name, *constraints)
      raise ArgumentError, "dependency name must be a String, was #{name.inspect}" unless name.is_a?(String)

      @name = name
      @type = constraints.last.is_a?(Symbol) ? constraints.pop : :runtime
      raise ArgumentError, "Valid types are #{TYPES.inspect}, not #{type.inspect}" unless TYPES.include?(type)

      @requirement = Requirement.create(constraints)
    end

    def runtime? = type == :runtime #: bool
    def prerelease? = @prerelease || requirement.prerelease? #: bool
    def specific? = requirement.specific? #: bool
    def latest_version? = requirement.none? #: bool
    def requirements_list = requirement.as_list #: Array[String]
    def matches_spec?(spec) = spec.name == name && requirement.satisfied_by?(spec.version) #: bool
    def to_s = "#{name} (#{requirement}#{", development" unless runtime?})" #: String

    #: () -> String
    def inspect
      "<#{self.class} type=#{type.inspect} name=#{name.inspect} requirements=#{requirement.to_s.inspect}>"
    end

    def ==(other) = other.is_a?(Dependency) && to_s == other.to_s #: bool
    alias eql? ==
    def hash = to_s.hash #: Integer
    def <=>(other) = name <=> other.name #: Integer

    # Takes a specification, or a name and a version.
    #: (Specification | String, ?(Version | String)?, ?bool) -> bool
    def match?(gem, version = nil, allow_prerelease = false)
      given_name, version = version ? [gem, Version.create(version)] : [gem.name, gem.version]
      return false unless given_name == name
      return requirement.none? if version.prerelease? && !allow_prerelease && !prerelease?

      requirement.satisfied_by?(version)
    end

    # Takes a specification, or a dependency on one exact version.
    #: (untyped) -> bool
    def =~(other)
      return other.respond_to?(:name) && other.respond_to?(:version) && matches_spec?(other) unless other.is_a?(Dependency)

      other.name == name && other.requirement.exact? && requirement.satisfied_by?(other.requirement.requirements.dig(0, 1))
    end
    alias === =~

    # The installed gems that meet it, with the best first.
    def matching_specs(_platform_only = false) = Loader.candidates(self).map(&:to_spec) #: Array[Specification]
    def to_specs = matching_specs.tap { |specs| raise Loader.missing(self) if specs.empty? } #: Array[Specification]
    def to_spec = (Loader.candidates(self).first or raise Loader.missing(self)).to_spec #: Specification
  end
end
