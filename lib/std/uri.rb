# frozen_string_literal: true

# Uniform Resource Identifiers: parsing, building, resolving and escaping.
module URI
  VERSION = "1.1.1"
  VERSION_CODE = "010101"

  class Error < StandardError; end
  class InvalidURIError < Error; end
  class InvalidComponentError < Error; end
  class BadURIError < Error; end

  # Has a constant for each registered scheme. Programs remove one to unregister it.
  module Schemes
    # A constant's name can't hold a scheme's punctuation, so three caseless letters stand for it.
    PUNCTUATION = "+.\\-"
    STAND_INS = "\u01C1\u01C0\u01C2"
    private_constant :PUNCTUATION, :STAND_INS

    def self.escape(scheme)
      name = scheme.upcase
      name.match?(/[+.-]/) ? name.encode(Encoding::UTF_8).tr(PUNCTUATION, STAND_INS) : name
    end

    def self.find(scheme)
      return unless scheme.match?(/\A[A-Za-z][A-Za-z0-9+.-]*\z/)

      name = escape(scheme)
      const_get(name, false) if const_defined?(name, false)
    end

    def self.list = constants.to_h { |name| [name.to_s.tr(STAND_INS, PUNCTUATION), const_get(name)] }
  end
  private_constant :Schemes

  module Util
    # Names the components that a scheme's `build` was given. The scheme itself comes from the class's name.
    def make_components_hash(klass, parts)
      names = klass.component.drop(1)
      parts = names.zip(parts).to_h if parts.is_a?(Array) && parts.size == names.size
      raise ArgumentError, "expected Array of or Hash of components of #{klass} (#{names.join(", ")})" unless parts.is_a?(Hash)

      parts.transform_values(&:clone).merge(scheme: klass.to_s.split("::").last.downcase)
    end
    module_function :make_components_hash
  end

  class << self
    def parse(text) = PARSER.parse(text)
    def split(text) = PARSER.split(text)
    def join(*references) = DEFAULT_PARSER.join(*references)

    def register_scheme(scheme, klass) = Schemes.const_set(Schemes.escape(scheme), klass)
    def scheme_list = Schemes.list

    def for(scheme, *components, default: Generic)
      ((scheme && Schemes.find(scheme.to_s)) || default).new(scheme, *components)
    end

    def extract(text, schemes = nil, &block)
      warn "URI.extract is obsolete", uplevel: 1 if $VERBOSE
      RFC2396_PARSER.extract(text, schemes, &block)
    end

    def regexp(schemes = nil)
      warn "URI.regexp is obsolete", uplevel: 1 if $VERBOSE
      RFC2396_PARSER.make_regexp(schemes)
    end

    # Chooses the parser of `URI.parse`.
    def parser=(parser = RFC3986_PARSER)
      @parser_constants&.each { |name| remove_const(name) }
      published = { Parser: parser.class, PARSER: parser }
      published.update(REGEXP: RFC2396_REGEXP, PATTERN: RFC2396_REGEXP::PATTERN) if parser.is_a?(RFC2396_Parser)
      published.each { |name, value| const_set(name, value) }
      @parser_constants = published.keys
    end

    # Serves the parser's regexps, and the constants from the time when RFC 2396's parser was the default.
    def const_missing(name)
      return PARSER.regexp[name] if PARSER.regexp.key?(name)

      if name == :REGEXP
        value, place = RFC2396_REGEXP, "RFC2396_REGEXP"
      elsif RFC2396_PARSER.regexp.key?(name)
        value, place = RFC2396_PARSER.regexp[name], "RFC2396_PARSER.regexp[:#{name}]"
      elsif name == :PATTERN
        value, place = RFC2396_REGEXP::PATTERN, "RFC2396_Parser::PATTERN"
      else
        return super
      end
      warn "URI::#{name} is obsolete. Use URI::#{place} explicitly.", uplevel: 1 if $VERBOSE
      value
    end
  end
end

module Kernel
  def URI(uri)
    return uri if uri.is_a?(URI::Generic)

    URI.parse(String.try_convert(uri) || raise(ArgumentError, "bad argument (expected URI object or URI string)"))
  end
  module_function :URI
end

require "uri/parsers"
require "uri/www_form"
require "uri/generic/reading"
require "uri/generic/writing"
require "uri/generic/resolution"
require "uri/schemes"
