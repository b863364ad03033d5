module Gem
  # The gems whose work a library inside the binary does.
  module BuiltIn
    # Those that are C extensions, or rely on CRuby's insides. Ours serves for every version.
    ALWAYS = {
      "bigdecimal" => "4.0.1", "bundler" => "4.0.0", "date" => "3.5.1", "did_you_mean" => "2.0.0", "digest" => "3.2.1",
      "error_highlight" => "0.7.2", "etc" => "1.4.6", "fcntl" => "1.3.0", "forwardable" => "1.4.0", "io-console" => "0.8.2",
      "io-nonblock" => "0.3.2", "io-wait" => "0.4.0", "json" => "2.18.0", "monitor" => "0.2.0", "openssl" => "4.0.2",
      "pathname" => "0.4.0", "psych" => "5.3.1", "ruby2_keywords" => "0.0.5", "set" => "1.1.2", "stringio" => "3.2.0",
      "strscan" => "3.1.6", "zlib" => "3.2.3"
    }.freeze
    # Those in pure Ruby. Ours counts as one more installed version.
    REPLACEABLE = {
      "base64" => "0.3.0", "benchmark" => "0.5.0", "cgi" => "0.5.0", "csv" => "3.3.5", "delegate" => "0.6.1",
      "english" => "0.8.1", "erb" => "6.0.1", "fileutils" => "1.8.0", "find" => "0.2.0", "ipaddr" => "1.2.8",
      "logger" => "1.7.0", "mutex_m" => "0.3.0", "net-http" => "0.9.1", "net-protocol" => "0.2.2",
      "open-uri" => "0.5.0", "open3" => "0.2.1", "optparse" => "0.8.1", "ostruct" => "0.6.3", "pp" => "0.6.3",
      "prettyprint" => "0.2.0", "securerandom" => "0.4.1", "shellwords" => "0.2.2", "singleton" => "0.3.0",
      "tempfile" => "0.3.1", "time" => "0.4.2", "timeout" => "0.6.0", "tmpdir" => "0.3.1", "tsort" => "0.2.0",
      "uri" => "1.1.1", "weakref" => "0.1.4", "yaml" => "0.4.0", "abbrev" => "0.1.2", "getoptlong" => "0.2.1",
      "matrix" => "0.4.3", "observer" => "0.1.2", "prime" => "0.1.4", "pstore" => "0.2.1", "resolv" => "0.7.0"
    }.freeze
    # Those of which only some versions are C extensions. Ours serves for those versions.
    SOMETIMES_C = %w[erb].freeze
    ODD_FEATURES = { "english" => "English", "open-uri" => "open-uri" }.freeze

    class << self
      def always_serves?(name) = ALWAYS.key?(name) #: bool

      #: (String) -> bool
      def include?(name)
        always_serves?(name) || (REPLACEABLE.key?(name) && Primitive::Require.built_in?(feature_of(name)))
      end

      # Whether it is too late for an installed gem to take the library's place.
      def loaded?(name) = include?(name) && $LOADED_FEATURES.include?("<internal:std/#{feature_of(name)}.rb>") #: bool

      #: (String) -> Specification?
      def spec_for(name)
        return unless include?(name)

        (@specs ||= {})[name] ||= Specification.new(name, ALWAYS[name] || REPLACEABLE[name]) do |spec|
          spec.summary = "Built into Balas"
          spec.require_paths = []
          spec.place_in(nil, RbConfig::CONFIG["rubylibdir"])
        end
      end

      def spec?(gem) = include?(gem.name) && gem.equal?(spec_for(gem.name)) #: bool

      private

      def feature_of(name) = ODD_FEATURES.fetch(name) { name.tr("-", "/") } #: String
    end
  end
end
