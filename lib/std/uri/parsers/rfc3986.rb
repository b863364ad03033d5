# frozen_string_literal: true

module URI
  # Reads the URIs of RFC 3986. A query may hold any character but "#", since Generic escapes it afterwards.
  class RFC3986_Parser
    include Parsing

    %i[SCHEME FRAGMENT USERINFO HOST RFC3986_URI RFC3986_relative_ref COMPONENTS].each { autoload _1, "uri/parsers/rfc3986_grammar" }
    private_constant :COMPONENTS

    def regexp = COMPONENTS

    # Returns the scheme, userinfo, host, port, registry, path, opaque part, query and fragment.
    def split(uri)
      text = String.try_convert(uri) or raise InvalidURIError, "bad URI (is not URI?): #{uri.inspect}"
      raise InvalidURIError, "URI must be ascii only #{text.dump}" unless text.ascii_only?

      Primitive::URI.split_uri(text) or raise InvalidURIError, "bad URI (is not URI?): #{text.inspect}"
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
