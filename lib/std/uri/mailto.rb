# frozen_string_literal: true

require "uri"

module URI
  # RFC 6068: mailto:addresses?name=value&name=value
  class MailTo < Generic
    include RFC2396_REGEXP

    DEFAULT_PORT = nil
    COMPONENT = %i[scheme to headers].freeze

    word = "(?:[A-Za-z0-9\\-._~!$'()*+,;:@]|%\\h\\h)*+"
    HEADER_REGEXP = /\A#{word}=#{word}(?:&#{word}=#{word})*+\z/
    # The HTML standard's valid e-mail address.
    label = "[a-zA-Z0-9](?:[a-zA-Z0-9-]{0,61}[a-zA-Z0-9])?"
    EMAIL_REGEXP = %r{\A[a-zA-Z0-9.!\#$%&'*+/=?^_`{|}~-]+@#{label}(?:\.#{label})*\z}
    ADDRESS_LIST = /\A(?:[^@,;]+@[^@,;]+(?:[,;]|\z))*\z/
    private_constant :ADDRESS_LIST

    def self.build(parts)
      parts = Util.make_components_hash(self, parts)
      headers = parts[:headers]
      unless headers.nil? || headers.is_a?(String)
        headers = headers.map { |header| header.is_a?(Array) ? "#{header.first}=#{header.drop(1).join}" : header }.join("&")
      end
      parts[:opaque] = Array(parts[:to]).join(",")
      parts[:opaque] += "?#{headers}" unless headers.nil? || headers.empty?
      super(parts)
    end

    attr_reader :to, :headers

    def initialize(scheme, userinfo, host, port, registry, path, opaque, query, fragment, parser = DEFAULT_PARSER,
                   arg_check = false)
      super
      @opaque ||= "?#{@query}" if @query
      raise InvalidComponentError, "missing opaque part for mailto URL" unless @opaque

      to, _, headers = @opaque.partition("?")
      raise InvalidComponentError, "unrecognised opaque part for mailtoURL: #{@opaque}" unless ADDRESS_LIST.match?(to)

      check_to(to) && check_headers(headers) if arg_check
      set_to(to)
      set_headers(headers)
    end

    def to=(to)
      check_to(to)
      set_to(to)
    end

    def headers=(headers)
      check_headers(headers)
      set_headers(headers)
    end

    def to_s
      fields = @headers.map { |header| header.join("=") }.join("&")
      "#{@scheme}:#{@to}#{"?" unless fields.empty?}#{fields}#{"#" if @fragment}#{@fragment}"
    end

    def to_mailtext
      recipients = [URI.decode_www_form_component(@to)]
      lines = []
      body = nil
      @headers.each do |name, value|
        value = URI.decode_www_form_component(value.to_s)
        case name
        when "body" then body = value
        when "to" then recipients << value
        else lines << "#{URI.decode_www_form_component(name).capitalize}: #{value}\n"
        end
      end
      "To: #{recipients.join(", ")}\n#{lines.join}\n#{body}\n"
    end
    alias to_rfc822text to_mailtext

    protected

    def set_to(to) = @to = to
    def set_headers(headers) = @headers = headers.to_s.split("&").map { |header| header.split("=", 2) }

    private

    def check_to(to)
      to.to_s.split(/[,;]/).all? do |address|
        unless RFC3986_PARSER.regexp[:REL_PATH].match?(address)
          raise InvalidComponentError, "an address in 'to' is invalid as URI #{address.dump}"
        end

        EMAIL_REGEXP.match?(RFC2396_PARSER.unescape(address)) or
          raise InvalidComponentError, "an address in 'to' is invalid as uri-escaped addr-spec #{address.dump}"
      end
    end

    def check_headers(headers)
      headers.nil? || headers.empty? || HEADER_REGEXP.match?(headers) or
        raise InvalidComponentError, "bad component(expected opaque component): #{headers}"
    end
  end

  register_scheme "MAILTO", MailTo
end
