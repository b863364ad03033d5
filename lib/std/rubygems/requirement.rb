require_relative "version"

module Gem
  # Constraints such as ">= 1.2" and "~> 3.0", all of which a version must meet.
  class Requirement
    class BadRequirementError < ArgumentError; end

    PATTERN_RAW = "\\s*(=|!=|>=|<=|~>|>|<)?\\s*(#{Version::VERSION_PATTERN})\\s*".freeze
    PATTERN = /\A#{PATTERN_RAW}\z/

    def self.default = new #: Requirement
    def self.default_prerelease = new(">= 0.a") #: Requirement

    #: (*untyped) -> Requirement
    def self.create(*constraints)
      constraints = constraints.flatten
      constraints.size == 1 && constraints.first.is_a?(Requirement) ? constraints.first : new(constraints)
    end

    # The operator and the version of one constraint.
    #: (String | Version) -> [String, Version]
    def self.parse(constraint)
      match = PATTERN.match(constraint.to_s) or raise BadRequirementError, "Illformed requirement [#{constraint.inspect}]"
      [match[1] || "=", Version.new(match[2])]
    end

    attr_reader :requirements #: Array[[String, Version]]

    #: (*untyped) -> void
    def initialize(*constraints)
      @requirements = []
      concat(constraints)
      concat([">= 0"]) if requirements.empty?
    end

    #: (Array[untyped]) -> void
    def concat(constraints)
      texts = constraints.flatten.compact.flat_map { |item| item.is_a?(Requirement) ? item.as_list : item }
      requirements.concat(texts.uniq.map { |text| Requirement.parse(text) })
    end

    #: (Version) -> bool
    def satisfied_by?(version)
      raise ArgumentError, "Need a Gem::Version: #{version.inspect}" unless version.is_a?(Version)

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

    def none? = as_list == [">= 0"] #: bool
    def exact? = requirements.map(&:first) == ["="] #: bool
    def specific? = requirements.size > 1 || !requirements.dig(0, 0).start_with?(">") #: bool
    def prerelease? = requirements.any? { |_, bound| bound.prerelease? } #: bool
    def as_list = requirements.map { |constraint| constraint.join(" ") } #: Array[String]
    def to_s = as_list.join(", ") #: String
    def ==(other) = other.is_a?(Requirement) && meaning == other.meaning #: bool
    alias eql? ==
    def hash = meaning.hash #: Integer
    def marshal_dump = [requirements] #: Array[untyped]
    def marshal_load(fields) = @requirements = fields.first #: void
    def encode_with(coder) = coder.add("requirements", requirements) #: void
    def init_with(coder) = @requirements = coder["requirements"] #: void

    protected

    # Zeros at the end of a version matter only to `~>`.
    #: () -> Array[String]
    def meaning
      requirements.map { |operator, bound| "#{operator} #{operator == "~>" ? bound : bound.canonical_segments}" }.sort
    end
  end
end
