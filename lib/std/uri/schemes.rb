# frozen_string_literal: true

# The schemes that only narrow Generic. Those with components of their own have a file each.
module URI
  class HTTP < Generic
    DEFAULT_PORT = 80
    COMPONENT = %i[scheme userinfo host port path query fragment].freeze

    def self.build(parts) = super(Util.make_components_hash(self, parts))

    # What follows the method in a request line.
    def request_uri = @path && (@path.start_with?("/") ? path_query.dup : "/#{path_query}")

    def authority = port == default_port ? host : "#{host}:#{port}"
    def origin = "#{scheme}://#{authority}"

    def check_host(host)
      raise InvalidComponentError, "bad component(expected host component): #{host}" if host == ""

      super
    end
  end

  class HTTPS < HTTP
    DEFAULT_PORT = 443
  end

  class WS < Generic
    DEFAULT_PORT = 80
    COMPONENT = %i[scheme userinfo host port path query].freeze

    def self.build(parts) = super(Util.make_components_hash(self, parts))

    def request_uri = @path && (@path.start_with?("/") ? path_query.dup : "/#{path_query}")
  end

  class WSS < WS
    DEFAULT_PORT = 443
  end

  # RFC 8089. A file URI has no port and no credentials, and "localhost" is the same as no host.
  class File < Generic
    DEFAULT_PORT = nil
    COMPONENT = %i[scheme host path].freeze

    def self.build(parts) = super(Util.make_components_hash(self, parts))

    def set_host(host) = @host = host.nil? || host == "localhost" ? +"" : host

    def set_port(_port) = nil

    %w[userinfo user password].each do |name|
      define_method(:"check_#{name}") { |*| raise InvalidURIError, "cannot set #{name} for file URI" }
      define_method(:"set_#{name}") { |*| nil }
    end
  end

  [HTTP, HTTPS, WS, WSS, File].each { |klass| register_scheme(klass.name.delete_prefix("URI::"), klass) }

  { FTP: "uri/ftp", LDAP: "uri/ldap", LDAPS: "uri/ldap", MailTo: "uri/mailto" }.each do |name, feature|
    autoload name, feature
    Schemes.autoload name.upcase, feature
  end
end
