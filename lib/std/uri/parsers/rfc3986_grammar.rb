# frozen_string_literal: true

module URI
  # RFC 3986's productions as regexps, for programs and for checking single components. `split` doesn't use them.
  class RFC3986_Parser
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
  end
end
