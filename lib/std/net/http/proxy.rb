# frozen_string_literal: true

module Net
  # Choosing a proxy: one that is given to `new`, one that a subclass carries, or one from the environment.
  class HTTP
    class << self
      attr_reader :proxy_address, :proxy_port, :proxy_user, :proxy_pass, :proxy_use_ssl

      alias newobj new

      def new(address, port = nil, proxy = :ENV, proxy_port = nil, user = nil, pass = nil, no_proxy = nil, proxy_ssl = nil)
        http = super(address, port)
        proxy = proxy_port = nil if no_proxy && proxy.is_a?(String) && !URI::Generic.use_proxy?(address, address, port, no_proxy)
        http.use_proxy(*(@proxy_settings || [proxy, proxy_port, user, pass, proxy_ssl]))
        http
      end

      def proxy_class? = !@proxy_settings.nil?

      # A subclass whose sessions all go through the proxy.
      def Proxy(address = :ENV, port = nil, user = nil, pass = nil, use_ssl = nil)
        return self unless address

        Class.new(self) do
          @proxy_settings = [address, port, user, pass, use_ssl]
          unless address == :ENV
            @proxy_address, _, @proxy_user, @proxy_pass, @proxy_use_ssl = @proxy_settings
            @proxy_port = port || default_port
          end
        end
      end
    end

    attr_writer :proxy_from_env, :proxy_address, :proxy_port, :proxy_user, :proxy_pass, :proxy_use_ssl

    def proxy? = !proxy_address.nil?
    def proxy_from_env? = @proxy_from_env
    def proxy_address = @proxy_from_env ? proxy_uri&.hostname : @proxy_address
    def proxy_port = @proxy_from_env ? proxy_uri&.port : @proxy_port
    def proxy_user = @proxy_from_env ? proxy_uri&.decoded_user : @proxy_user
    def proxy_pass = @proxy_from_env ? proxy_uri&.decoded_password : @proxy_pass
    alias proxyaddr proxy_address
    alias proxyport proxy_port

    # As in CRuby, http_proxy serves for HTTPS too.
    def proxy_uri
      return @proxy_uri if defined?(@proxy_uri)

      @proxy_uri = URI::HTTP.new("http", nil, address, port, nil, nil, nil, nil, nil).find_proxy
    end

    private

    helper def use_proxy(address, port, user, pass, use_ssl)
      @proxy_from_env = address == :ENV
      return if @proxy_from_env

      @proxy_address = address
      @proxy_port = port || self.class.default_port
      @proxy_user = user
      @proxy_pass = pass
      @proxy_use_ssl = use_ssl
    end

    # A proxy is told the whole URI, unless it only carries a tunnel.
    def edit_path(path) = proxy? && !use_ssl? && !path.start_with?("ftp://") ? "http://#{addr_port}#{path}" : path
  end
end
