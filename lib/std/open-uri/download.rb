# frozen_string_literal: true

require "net/http"

module OpenURI
  # Gets one URI, following redirects.
  class Download
    MAX_REDIRECTS = 64
    REDIRECTS = %w[301 302 303 307 308].freeze
    CREDENTIALS = /\A(?:authorization|cookie)\z/i

    def initialize(uri, options)
      @first = uri
      @options = options
      if options.key?(:proxy) && options.key?(:proxy_http_basic_authentication)
        raise ArgumentError, "multiple proxy options specified"
      end
    end

    # Returns the body, as an IO with Meta.
    def run
      uri = @first
      visited = []
      loop do
        response, io = fetch(uri, visited.empty?)
        return io if response.is_a?(Net::HTTPSuccess)
        raise HTTPError.new(io.status.join(" "), io) unless REDIRECTS.include?(response.code)

        uri = next_uri(uri, response, io)
        raise "HTTP redirection loop: #{uri}" if visited.include?(uri.to_s)
        raise TooManyRedirects.new("Too many redirects", io) if visited.push(uri.to_s).size > (@options[:max_redirects] || MAX_REDIRECTS)

        io.respond_to?(:close!) ? io.close! : io.close
      end
    end

    private

    def next_uri(uri, response, io)
      target = uri + URI.parse(response["location"])
      raise HTTPRedirect.new(io.status.join(" "), io, target) unless @options.fetch(:redirect, true)
      raise "redirection forbidden: #{uri} -> #{target}" unless OpenURI.redirectable?(uri, target)

      target
    rescue URI::InvalidURIError
      raise HTTPError.new("#{io.status.join(" ")} (Invalid Location URI)", io)
    end

    def fetch(uri, is_first)
      raise NotImplementedError, "open-uri opens http and https URIs, not #{uri.scheme}" unless uri.is_a?(URI::HTTP)
      raise ArgumentError, "userinfo not supported.  [RFC3986]" if uri.userinfo

      request = Net::HTTP::Get.new(uri.request_uri, fields_for(uri))
      request.basic_auth(*@options[:http_basic_authentication]) if is_first && @options[:http_basic_authentication]
      buffer = Buffer.new
      response = session_for(uri).start { |http| http.request(request) { receive(_1, buffer) } }
      [response, described(buffer.io, uri, response)]
    end

    def receive(response, buffer)
      reports = response.is_a?(Net::HTTPSuccess)
      @options[:content_length_proc]&.call(response.content_length) if reports
      response.read_body do |bytes|
        buffer << bytes
        @options[:progress_proc]&.call(buffer.size) if reports
      end
    end

    def described(io, uri, response)
      io.rewind
      io.base_uri = uri
      io.status = [response.code, response.message]
      response.to_hash.each { |name, values| io.meta_add_field2(name, values) }
      io.meta_setup_encoding
      io
    end

    # Credentials don't follow a redirect to another server.
    def fields_for(uri)
      fields = @options.select { |name, _| name.is_a?(String) }
      fields.reject! { |name, _| name.match?(CREDENTIALS) } unless same_server?(uri)
      case (specific = @options[:request_specific_fields])
      when nil then fields
      when Hash then uri.equal?(@first) ? fields.merge(specific) : fields
      when Proc then fields.merge(specific.call(uri) || {})
      else raise ArgumentError, "Invalid request_specific_fields option: #{specific.inspect}"
      end
    end

    # A move from http to https on the usual ports stays on the same server.
    def same_server?(uri)
      uri.host.casecmp?(@first.host) && (uri.port == @first.port || [uri, @first].all? { _1.port == _1.default_port })
    end

    def session_for(uri)
      http = Net::HTTP.new(uri.hostname, uri.port, *proxy_for(uri))
      http.read_timeout = @options[:read_timeout] if @options.key?(:read_timeout)
      http.open_timeout = @options[:open_timeout] if @options.key?(:open_timeout)
      secure(http) if uri.is_a?(URI::HTTPS)
      http
    end

    # Returns the address, the port, the user and the password.
    def proxy_for(uri)
      setting, user, password = @options[:proxy_http_basic_authentication] || [@options.fetch(:proxy, true)]
      proxy = case setting
              when true then uri.find_proxy
              when nil, false then nil
              when String, URI::Generic then URI(setting)
              else raise ArgumentError, "Invalid proxy option: #{setting}"
              end
      return [nil] unless proxy
      raise "Non-HTTP proxy URI: #{proxy}" unless proxy.instance_of?(URI::HTTP)

      [proxy.hostname, proxy.port, user || proxy.decoded_user, password || proxy.decoded_password]
    end

    def secure(http)
      http.use_ssl = true
      http.verify_mode = @options[:ssl_verify_mode] || OpenSSL::SSL::VERIFY_PEER
      http.min_version = @options[:ssl_min_version]
      http.max_version = @options[:ssl_max_version]
      return unless @options[:ssl_ca_cert]

      http.cert_store = store = OpenSSL::X509::Store.new
      Array(@options[:ssl_ca_cert]).each { |path| File.directory?(path) ? store.add_path(path) : store.add_file(path) }
    end
  end
end
