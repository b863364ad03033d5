# frozen_string_literal: true

module URI
  # The productions of RFC 2396's appendix A, with RFC 2732's addresses, as regexp source.
  module RFC2396_Grammar
    # <NAME> stands for an earlier rule. The first five are the insides of character classes.
    RULES = {
      ALPHA: "a-zA-Z",
      ALNUM: 'a-zA-Z\d',
      HEX: 'a-fA-F\d',
      UNRESERVED: "\\-_.!~*'()<ALNUM>",
      RESERVED: ';/?:@&=+$,\[\]',
      ESCAPED: "%[<HEX>]{2}",
      URIC: "(?:[<UNRESERVED><RESERVED>]|<ESCAPED>)",
      URIC_NO_SLASH: "(?:[<UNRESERVED>;?:@&=+$,]|<ESCAPED>)",
      QUERY: "<URIC>*",
      FRAGMENT: "<URIC>*",
      DOMLABEL: "(?:[<ALNUM>](?:[-<ALNUM>]*[<ALNUM>])?)",
      TOPLABEL: "(?:[<ALPHA>](?:[-<ALNUM>]*[<ALNUM>])?)",
      HOSTNAME: '(?:[a-zA-Z0-9\-.]|%\h\h)+',
      IPV4ADDR: '\d{1,3}\.\d{1,3}\.\d{1,3}\.\d{1,3}',
      HEXSEQ: "(?:[<HEX>]{1,4}:)*",
      IPV6TAIL: "<HEXSEQ>(?:[<HEX>]{1,4}|<IPV4ADDR>)",
      IPV6ADDR: "(?:<IPV6TAIL>|(?:<HEXSEQ>[<HEX>]{1,4})?::(?:<IPV6TAIL>)?)",
      IPV6REF: '\[<IPV6ADDR>\]',
      HOST: "(?:<HOSTNAME>|<IPV4ADDR>|<IPV6REF>)",
      PORT: '\d*',
      HOSTPORT: "<HOST>(?::<PORT>)?",
      USERINFO: "(?:[<UNRESERVED>;:&=+$,]|<ESCAPED>)*",
      PATH_SEGMENTS: "(?:[<UNRESERVED>:@&=+$,;/]|<ESCAPED>)*",
      REG_NAME: "(?:[<UNRESERVED>$,;:@&=+]|<ESCAPED>)+",
      REL_SEGMENT: "(?:[<UNRESERVED>;@&=+$,]|<ESCAPED>)+",
      SCHEME: '[<ALPHA>][\-+.<ALNUM>]*',
      ABS_PATH: "/<PATH_SEGMENTS>",
      REL_PATH: "<REL_SEGMENT>(?:<ABS_PATH>)?",
      NET_PATH: "//(?:(?:<USERINFO>@)?<HOSTPORT>|<REG_NAME>)?(?:<ABS_PATH>)?",
      HIER_PART: '(?:<NET_PATH>|<ABS_PATH>)(?:\?<QUERY>)?',
      OPAQUE_PART: "<URIC_NO_SLASH><URIC>*",
      ABS_URI: "<SCHEME>:(?:<HIER_PART>|<OPAQUE_PART>)",
      REL_URI: '(?:<NET_PATH>|<ABS_PATH>|<REL_PATH>)(?:\?<QUERY>)?',
      URI_REF: '(?:<ABS_URI>|<REL_URI>)?(?:\#<FRAGMENT>)?',
      # The rules from here on capture the components.
      X_SERVER: "(?:(<USERINFO>)@)?(<HOST>)(?::(<PORT>))?",
      X_ABS_URI: "(<SCHEME>):(?:(<OPAQUE_PART>)|(?://(?:(?:<X_SERVER>)?|(<REG_NAME>))|(?!//))(<ABS_PATH>)?" \
                 '(?:\?(<QUERY>))?)(?:\#(<FRAGMENT>))?',
      X_REL_URI: "(?://(?:(?:(<USERINFO>)@)?(<HOST>)?(?::(<PORT>))?|(<REG_NAME>))|(<REL_SEGMENT>))?(<ABS_PATH>)?" \
                 '(?:\?(<QUERY>))?(?:\#(<FRAGMENT>))?'
    }.freeze

    # The regexps that test one whole component, with their rules.
    WHOLE = {
      SCHEME: :SCHEME, USERINFO: :USERINFO, HOST: :HOST, PORT: :PORT, OPAQUE: :OPAQUE_PART, REGISTRY: :REG_NAME,
      ABS_PATH: :ABS_PATH, REL_PATH: :REL_PATH, QUERY: :QUERY, FRAGMENT: :FRAGMENT
    }.freeze

    def self.patterns(replacements)
      RULES.each_with_object({}) do |(name, rule), patterns|
        patterns[name] = -(replacements[name] || rule.gsub(/<(\w+)>/) { patterns.fetch($1.to_sym) })
      end.freeze
    end

    def self.regexps(patterns)
      {
        ABS_URI: /\A\s*+#{patterns[:X_ABS_URI]}\s*+\z/x,
        REL_URI: /\A\s*+#{patterns[:X_REL_URI]}\s*+\z/x,
        URI_REF: /#{patterns[:URI_REF]}/,
        ABS_URI_REF: /#{patterns[:X_ABS_URI]}/x,
        REL_URI_REF: /#{patterns[:X_REL_URI]}/x,
        ESCAPED: /#{patterns[:ESCAPED]}/,
        UNSAFE: /[^#{patterns[:UNRESERVED]}#{patterns[:RESERVED]}]/,
        **WHOLE.transform_values { |rule| /\A#{patterns[rule]}\z/ }
      }.each_value(&:freeze).freeze
    end

    PATTERNS = patterns({})
    REGEXPS = regexps(PATTERNS)

    # The parser takes any name for a host's, but the constant is the RFC's own rule.
    published = PATTERNS.merge(HOSTNAME: -"(?:#{PATTERNS[:DOMLABEL]}\\.)*#{PATTERNS[:TOPLABEL]}\\.?")
    RFC2396_REGEXP.const_set(:PATTERN, Module.new)
    published.each { |name, source| RFC2396_REGEXP::PATTERN.const_set(name, source) }
  end
end
