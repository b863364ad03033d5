# frozen_string_literal: true

autoload :IPAddr, "ipaddr"
autoload :IPSocket, "socket"

module URI
  autoload :ProxySettings, "uri/proxy_settings"
  private_constant :ProxySettings

  # A URI of any scheme. Its writers are in writing.rb, and relative references in resolution.rb.
  class Generic
    include URI

    DEFAULT_PORT = nil
    USE_REGISTRY = false
    COMPONENT = %i[scheme userinfo host port registry path opaque query fragment].freeze

    class << self
      def default_port = self::DEFAULT_PORT
      def component = self::COMPONENT
      def use_registry = self::USE_REGISTRY

      def build(parts)
        parts = parts.values_at(*COMPONENT) if parts.is_a?(Hash)
        return new(*parts, DEFAULT_PARSER, true) if parts.is_a?(Array) && parts.size == COMPONENT.size

        raise ArgumentError, "expected Array of or Hash of components of #{self} (#{COMPONENT.join(", ")})"
      end

      # Like `build`, but escapes the components if they aren't valid as they are.
      def build2(parts)
        build(parts)
      rescue InvalidComponentError
        escape = ->(part) { part.is_a?(String) ? RFC2396_PARSER.escape(part) : part }
        build(parts.is_a?(Hash) ? parts.transform_values(&escape) : parts.map(&escape))
      end

      def use_proxy?(hostname, address, port, no_proxy) = !ProxySettings.exempt?(hostname, address, port, no_proxy)
    end

    attr_reader :scheme, :user, :password, :host, :port, :path, :query, :opaque, :fragment

    def initialize(scheme, userinfo, host, port, registry, path, opaque, query, fragment, parser = DEFAULT_PARSER,
                   arg_check = false)
      @fragment = @opaque = @query = @path = @port = @host = @password = @user = @scheme = nil
      @parser = parser.equal?(DEFAULT_PARSER) ? nil : parser
      if arg_check
        # The userinfo comes after the host and the port, whose writers clear it.
        { scheme:, hostname: host, port:, userinfo:, path:, query:, opaque: }.each { |name, part| __send__(:"#{name}=", part) }
      else
        assign_trusted(scheme, userinfo, host, port, path, opaque, query)
      end
      self.fragment = fragment
      raise InvalidURIError, "the scheme #{@scheme} does not accept registry part: #{registry} (or bad hostname?)" if registry

      set_path(+"") unless @path || @opaque
      set_port(default_port) if !@port && default_port
    end

    def parser = @parser || DEFAULT_PARSER
    def default_port = self.class.default_port
    def component = self.class.component
    def registry = nil
    def userinfo = @user && @password ? "#{@user}:#{@password}" : @user
    def decoded_user = @user && URI.decode_uri_component(@user)
    def decoded_password = @password && URI.decode_uri_component(@password)

    def authority
      parts = [@user, @password, @host, @port]
      parts if parts.any?
    end

    # The host, without the brackets around an IPv6 address.
    def hostname = host&.start_with?("[") ? host[1..].delete_suffix("]") : host

    def hierarchical? = !@path.nil?
    def absolute? = !@scheme.nil?
    alias absolute absolute?
    def relative? = !absolute?

    def select(*names)
      names.map do |name|
        raise ArgumentError, "expected of components of #{self.class} (#{component.join(", ")})" unless component.include?(name)

        __send__(name)
      end
    end

    def normalize = dup.tap(&:normalize!)

    def normalize!
      set_path(+"/") if path == ""
      set_scheme(scheme.downcase) if scheme&.match?(/[A-Z]/)
      set_host(host.downcase) if host&.match?(/[A-Z]/)
    end

    def to_s
      text = @scheme ? +"#{@scheme}:" : +""
      @opaque ? text << @opaque : append_hierarchy(text)
      text << "#" << @fragment if @fragment
      text
    end
    alias to_str to_s

    def inspect = "#<#{self.class} #{self}>"

    def ==(other) = self.class == other.class && normalize.component_ary == other.normalize.component_ary
    def eql?(other) = self.class == other.class && parser == other.parser && component_ary.eql?(other.component_ary)
    def hash = component_ary.hash
    def coerce(other) = other.is_a?(String) ? [parser.parse(other), self] : super

    # The proxy that the environment names for this URI, or nil.
    def find_proxy(env = ENV)
      raise BadURIError, "relative URI: #{self}" if relative?

      ProxySettings.find(self, env)
    end

    protected

    def component_ary = component.map { |name| __send__(name) }

    private

    helper def assign_trusted(scheme, userinfo, host, port, path, opaque, query)
      set_scheme(scheme)
      set_host(host)
      set_port(port)
      set_userinfo(userinfo)
      set_path(path)
      self.query = query
      set_opaque(opaque)
    end

    helper def append_hierarchy(text)
      text << "//" if @host || @scheme == "file" || @scheme == "postgres"
      text << userinfo << "@" if @user
      text << @host if @host
      text << ":" << @port.to_s if @port && @port != default_port
      text << "/" if (@host || @port) && !@path.empty? && !@path.start_with?("/")
      text << @path
      text << "?" << @query if @query
    end

    def path_query = @query ? "#{@path}?#{@query}" : @path
  end
end
