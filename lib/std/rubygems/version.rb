module Gem
  # A version such as "1.2.0.rc1". One with letters comes before the release that it leads to.
  class Version
    include Comparable

    VERSION_PATTERN = '[0-9]+(?>\.[0-9a-zA-Z]+)*(?>-[0-9A-Za-z-]+(?>\.[0-9A-Za-z-]+)*)?'
    ANCHORED_VERSION_PATTERN = /\A\s*(?:#{VERSION_PATTERN}\s*)?\z/

    def self.correct?(text) = ANCHORED_VERSION_PATTERN.match?(text.to_s) #: bool
    def self.create(version) = version.is_a?(Version) ? version : new(version) #: Version

    attr_reader :version #: String
    alias to_s version

    #: (_ToS) -> void
    def initialize(text)
      raise ArgumentError, "Malformed version number string #{text}" unless Version.correct?(text)

      text = text.to_s.strip
      @version = text.empty? ? "0" : text.gsub("-", ".pre.").freeze
    end

    #: () -> Array[Integer | String]
    def segments
      version.scan(/\d+|[a-z]+/i).map { |part| Integer(part, 10, exception: false) || part }
    end

    def prerelease? = version.match?(/[a-z]/i) #: bool
    def release = prerelease? ? Version.new(numbers.join(".")) : self #: Version
    def inspect = "#<Gem::Version #{version.inspect}>" #: String
    def hash = canonical_segments.hash #: Integer
    def eql?(other) = other.is_a?(Version) && version == other.version #: bool
    def marshal_dump = [version] #: Array[String]
    def marshal_load(fields) = initialize(fields.first) #: void
    def encode_with(coder) = coder.add("version", version) #: void
    def init_with(coder) = initialize(coder["version"]) #: void

    # The segments, without the zeros that end the release's part or the prerelease's.
    #: () -> Array[Integer | String]
    def canonical_segments
      return @canonical_segments if @canonical_segments

      parts = [numbers, segments.drop(numbers.size)]
      parts.each { |part| part.pop while part.last == 0 }
      frozen? ? parts.flatten : @canonical_segments = parts.flatten.freeze
    end

    # The first version that `~>` no longer allows.
    #: () -> Version
    def bump
      *kept, raised = numbers.size > 1 ? numbers[...-1] : numbers
      Version.new([*kept, raised + 1].join("."))
    end

    #: () -> String
    def approximate_recommendation
      major, minor = numbers
      "~> #{major}.#{minor || 0}#{".a" if prerelease?}"
    end

    #: (untyped) -> Integer?
    def <=>(other)
      other = Version.new(other) if other.is_a?(String) && Version.correct?(other)
      return unless other.is_a?(Version)

      ours = canonical_segments
      theirs = other.canonical_segments
      [ours.size, theirs.size].max.times do |index|
        order = compare_parts(ours[index] || 0, theirs[index] || 0)
        return order unless order == 0
      end
      0
    end

    private

    def numbers = segments.take_while { |part| part.is_a?(Integer) } #: Array[Integer]

    # Letters come before any number.
    def compare_parts(one, other) = (one <=> other) || (one.is_a?(String) ? -1 : 1) #: Integer
  end
end
