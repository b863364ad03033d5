# frozen_string_literal: true

module URI
  # Reads http_proxy, no_proxy and their like.
  module ProxySettings
    class << self
      def find(uri, env)
        proxy = setting("#{uri.scheme.downcase}_proxy", env)
        return if proxy.nil? || proxy.empty?

        address = address_of(uri.hostname)
        return if address&.match?(/\A(?:127\.|::1\z)/)

        no_proxy = env["no_proxy"] || env["NO_PROXY"]
        URI.parse(proxy) unless no_proxy && exempt?(uri.hostname.to_s, address, uri.port, no_proxy)
      end

      def exempt?(hostname, address, port, no_proxy)
        name = hostname.downcase
        no_proxy.scan(/([^:,\s]+)(?::(\d+))?/).any? do |pattern, only_port|
          next false if only_port && only_port.to_i != port
          next name.end_with?(pattern.downcase) if pattern.start_with?(".")

          ".#{name}".end_with?(".#{pattern.downcase}") || (address && within?(address, pattern))
        end
      end

      private

      def setting(name, env)
        return env[name] || env[name.upcase] unless name == "http_proxy"

        # In a CGI program, HTTP_PROXY comes from the client's Proxy header, so only the exact lower-case name counts.
        return env.to_hash[name] || env["CGI_HTTP_PROXY"] if env.include?("REQUEST_METHOD")
        return env[name] if env[name]

        warn "The environment variable HTTP_PROXY is discouraged.  Use http_proxy.", uplevel: 3 if env["HTTP_PROXY"]
        env["HTTP_PROXY"]
      end

      def address_of(hostname)
        IPSocket.getaddress(hostname) if hostname
      rescue SocketError
        nil
      end

      def within?(address, network)
        IPAddr.new(network).include?(address)
      rescue IPAddr::InvalidAddressError
        false
      end
    end
  end
end
