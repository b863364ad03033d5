# frozen_string_literal: true

module URI
  module RFC2396_REGEXP
    autoload :PATTERN, "uri/parsers/rfc2396_grammar"
  end
  autoload :RFC2396_Grammar, "uri/parsers/rfc2396_grammar"
  private_constant :RFC2396_Grammar

  # Reads the URIs of RFC 2396 and RFC 2732, and finds them in text. `rules` replaces parts of the grammar.
  class RFC2396_Parser
    include RFC2396_REGEXP
    include Parsing

    def initialize(rules = {})
      @pattern = rules.empty? ? nil : RFC2396_Grammar.patterns(rules)
      @regexp = @pattern && RFC2396_Grammar.regexps(@pattern)
    end

    def pattern = @pattern || RFC2396_Grammar::PATTERNS
    def regexp = @regexp || RFC2396_Grammar::REGEXPS

    # Returns the scheme, userinfo, host, port, registry, path, opaque part, query and fragment.
    def split(text)
      if regexp[:ABS_URI] === text
        scheme, opaque, userinfo, host, port, registry, path, query, fragment = $~.captures
        raise InvalidURIError, "bad URI (absolute but no path): #{text}" unless opaque || path || host || registry
      elsif regexp[:REL_URI] === text
        userinfo, host, port, registry, first_segment, rest, query, fragment = $~.captures
        path = "#{first_segment}#{rest}"
      else
        raise InvalidURIError, "bad URI (is not URI?): #{text}"
      end
      [scheme, userinfo, host, port, registry, opaque ? nil : path || +"", opaque, query, fragment]
    end

    def extract(text, schemes = nil)
      found = []
      text.scan(make_regexp(schemes)) { block_given? ? yield($&) : found << $& }
      found unless block_given?
    end

    def make_regexp(schemes = nil)
      return regexp[:ABS_URI_REF] unless schemes

      /(?=(?i:#{Regexp.union(*schemes).source}):)#{pattern[:X_ABS_URI]}/x
    end

    # `unsafe` is a Regexp, or a String of the characters to escape.
    def escape(text, unsafe = @regexp&.fetch(:UNSAFE))
      # In Shift_JIS and its like, a letter's byte may be part of a longer character.
      return Primitive::URI.escape_uri(text) if !unsafe && (text.encoding == Encoding::UTF_8 || text.ascii_only?)

      unsafe ||= regexp[:UNSAFE]
      unsafe = /[#{Regexp.escape(unsafe)}]/ unless unsafe.is_a?(Regexp)
      text.gsub(unsafe) { |found| format("%%%02X" * found.bytesize, *found.bytes) }.force_encoding(Encoding::US_ASCII)
    end

    def unescape(text, escaped = @regexp ? @regexp[:ESCAPED] : /%\h\h/)
      encoding = text.encoding == Encoding::US_ASCII ? Encoding::UTF_8 : text.encoding
      text.gsub(escaped) { |found| [found[1, 2]].pack("H2").force_encoding(encoding) }
    end
  end
end
