# frozen_string_literal: true

require "uri" unless defined?(URI::Error)

module URI
  # Reads the URIs of RFC 3986. A query may hold any character but "#", since Generic escapes it afterwards.
  class RFC3986_Parser
    include Parsing

    plain = "A-Za-z0-9\\-._~!$&'()*+,;="
    run_of = ->(more) { "(?:[#{plain}#{more}]++|%\\h\\h)*+" }
    octet = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)"
    # The lookahead counts the groups on both sides of "::", which stands for at least one more.
    ipv6 = "(?:\\h{1,4}:){6}(?:\\h{1,4}:\\h{1,4}|(?:#{octet}\\.){3}#{octet})|" \
           "(?!(?::*+\\h++){8}|(?::*+\\h++){7}\\.)(?:\\h{1,4}(?::\\h{1,4})*)?::" \
           "(?:(?:\\h{1,4}:)*(?:\\h{1,4}|(?:#{octet}\\.){3}#{octet}))?"
    host = "\\[(?:#{ipv6}|v\\h++\\.[#{plain}:]++)\\]|#{run_of[""]}"
    path = run_of[":@/"]

    SCHEME = "[A-Za-z][A-Za-z0-9+.\\-]*+"
    FRAGMENT = run_of[":@/?"].freeze
    USERINFO = /#{run_of[":"]}/
    HOST = /#{host}/

    authority = "//(?:(?<userinfo>#{run_of[":"]})@)?(?<host>#{host})(?::(?<port>\\d*+))?(?![^/?#])"
    ending = "(?<path>#{path})(?:\\?(?<query>[^#]*+))?(?:#(?<fragment>#{FRAGMENT}))?\\z"
    RFC3986_URI = %r{\A(?<scheme>#{SCHEME}):(?:#{authority}|(?!//))#{ending}}
    RFC3986_relative_ref = %r{\A(?:#{authority}|(?!//|[^/?#:]*+:))#{ending}}

    COMPONENTS = {
      SCHEME: /\A#{SCHEME}\z/,
      USERINFO: /\A#{run_of[":"]}\z/,
      HOST: /\A(?:#{host})\z/,
      ABS_PATH: %r{\A/#{path}\z},
      REL_PATH: %r{\A(?=[^/])#{path}\z},
      QUERY: /\A#{FRAGMENT}\z/,
      FRAGMENT: /\A#{FRAGMENT}\z/,
      OPAQUE: %r{\A(?!/).*\z},
      PORT: /\A[\t\n\f\r ]*+\d*+[\t\n\f\r ]*+\z/
    }.each_value(&:freeze).freeze
    private_constant :COMPONENTS

    def regexp = COMPONENTS

    # Returns the scheme, userinfo, host, port, registry, path, opaque part, query and fragment.
    def split(uri)
      text = String.try_convert(uri) or raise InvalidURIError, "bad URI (is not URI?): #{uri.inspect}"
      raise InvalidURIError, "URI must be ascii only #{text.dump}" unless text.ascii_only?

      if (match = RFC3986_URI.match(text))
        scheme, userinfo, host, port, path, query, fragment = match.captures
        if host || path.empty? || path.start_with?("/")
          [scheme, userinfo, host, port, nil, path, nil, query, fragment]
        else
          [scheme, nil, nil, nil, nil, nil, query ? "#{path}?#{query}" : path, nil, fragment]
        end
      elsif (match = RFC3986_relative_ref.match(text))
        userinfo, host, port, path, query, fragment = match.captures
        host = nil if host == "" && !userinfo && !port
        [nil, userinfo, host, port, nil, path, nil, query, fragment]
      else
        raise InvalidURIError, "bad URI (is not URI?): #{text.inspect}"
      end
    end

    def extract(text, schemes = nil, &block) = older_parser(:extract).extract(text, schemes, &block)
    def make_regexp(schemes = nil) = older_parser(:make_regexp).make_regexp(schemes)
    def escape(text, unsafe = nil) = older_parser(:escape).escape(text, *[unsafe].compact)
    def unescape(text, escaped = nil) = older_parser(:unescape).unescape(text, *[escaped].compact)

    private

    def older_parser(name)
      warn "URI::RFC3986_PARSER.#{name} is obsolete. Use URI::RFC2396_PARSER.#{name} explicitly.", uplevel: 2 if $VERBOSE
      RFC2396_PARSER
    end
  end
end
