module Gem
  # The kind of machine that a gem was built for, such as "x86_64-linux".
  class Platform
    # That of a gem for any machine.
    RUBY = "ruby"
    CURRENT = "current"

    def self.local = new(RUBY_PLATFORM) #: Platform

    #: (String | Platform | nil) -> (Platform | String)
    def self.new(name)
      return RUBY if name.nil? || name == "" || name == RUBY

      super(name == CURRENT ? RUBY_PLATFORM : name)
    end

    # Whether a gem for `platform` was meant for this machine.
    def self.match_gem?(platform, _name = nil) = new(platform) == RUBY || local === platform #: bool
    def self.match_spec?(spec) = match_gem?(spec.platform) #: bool

    attr_reader :cpu, :os, :version #: String?

    #: (_ToS) -> void
    def initialize(name)
      parts = name.to_s.split("-") - %w[pc unknown apple]
      @cpu = parts.shift if parts.size > 1
      @os, @version = parts
      @os, @version = Regexp.last_match.captures if /\A(darwin|[a-z]+bsd)([\d.]+)\z/ =~ @os
    end

    def to_a = [cpu, os, version] #: Array[String?]
    def to_s = to_a.compact.join("-") #: String
    def ==(other) = other.is_a?(Platform) && to_a == other.to_a #: bool
    alias eql? ==
    def hash = to_a.hash #: Integer

    #: (String | Platform) -> bool
    def ===(other)
      other = Platform.new(other)
      return false unless other.is_a?(Platform) && os == other.os

      cpus = [cpu, other.cpu] - [nil, "universal"]
      cpus.uniq.size <= 1 && [version, other.version].compact.uniq.size <= 1
    end
    alias =~ ===
  end
end
