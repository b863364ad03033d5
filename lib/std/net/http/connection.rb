# frozen_string_literal: true

module Net
  # Opening the connection: TCP, then a tunnel through the proxy, then TLS.
  class HTTP
    private

    def conn_address = @ipaddr || address
    def conn_port = port
    helper def bracketed(host) = host.include?(":") ? "[#{host}]" : host

    # The value of the Host field.
    def addr_port
      usual_port = use_ssl? ? HTTP.https_default_port : HTTP.http_default_port
      port == usual_port ? bracketed(address) : "#{bracketed(address)}:#{port}"
    end

    def connect
      io = proxy? ? open_tcp(proxy_address, proxy_port) : open_tcp(conn_address, conn_port)
      io = start_tls(io, proxy_address, OpenSSL::SSL::SSLContext.new.tap(&:set_params)) if proxy? && @proxy_use_ssl
      if use_ssl?
        open_tunnel(buffered(io)) if proxy?
        io = start_tls(io, address, @ssl_context = tls_context, @ssl_session)
      end
      @socket = buffered(io)
      @last_communicated = io = nil
      on_connect
    ensure
      io&.close
    end

    # For subclasses.
    def on_connect; end

    helper def buffered(io)
      BufferedIO.new(io, read_timeout: @read_timeout, write_timeout: @write_timeout, continue_timeout: @continue_timeout,
                         debug_output: @debug_output)
    end

    helper def open_tcp(host, port)
      debug "opening connection to #{host}:#{port}..."
      io = TCPSocket.open(host, port, @local_host, @local_port, open_timeout: @open_timeout)
      io.setsockopt(Socket::IPPROTO_TCP, Socket::TCP_NODELAY, 1)
      debug "opened"
      io
    rescue StandardError => e
      message = "Failed to open TCP connection to #{host}:#{port} (#{e.message})"
      raise OpenTimeout, message if e.is_a?(IO::TimeoutError) || e.is_a?(Errno::ETIMEDOUT)

      raise e.exception(message)
    end

    helper def open_tunnel(proxy)
      lines = ["CONNECT #{bracketed(conn_address)}:#{port} HTTP/#{HTTPVersion}", "Host: #{bracketed(address)}:#{port}"]
      raise ArgumentError, "A Request-Line must not contain CR or LF" if lines.any?(/[\r\n]/)

      lines << "Proxy-Authorization: Basic #{["#{proxy_user}:#{proxy_pass}"].pack("m0")}" if proxy_user
      proxy.write("#{lines.join("\r\n")}\r\n\r\n")
      HTTPResponse.read_new(proxy).value
    end

    helper def tls_context
      settings = SSL_ATTRIBUTES.zip(SSL_IVNAMES.map { |name| instance_variable_get(name) }).to_h.compact
      # A resumed session skips the checks, so it must have passed the present ones.
      @ssl_session = nil unless settings == @ssl_settings
      @ssl_settings = settings
      context = OpenSSL::SSL::SSLContext.new
      context.set_params(settings)
      context.session_cache_mode = OpenSSL::SSL::SSLContext::SESSION_CACHE_CLIENT
      context.session_new_cb = proc { |_socket, session| @ssl_session = session }
      context
    end

    # A server's name goes in the handshake, but its address may not (RFC 6066). Either is checked afterwards.
    helper def start_tls(io, host, context, session = nil)
      debug "starting SSL for #{host}..."
      checks_host = context.verify_mode != OpenSSL::SSL::VERIFY_NONE && context.verify_hostname
      is_address = host.match?(/:|\A[\d.]+\z/)
      context.verify_hostname = false if is_address
      tls = OpenSSL::SSL::SSLSocket.new(io, context)
      tls.sync_close = true
      tls.hostname = host unless is_address
      tls.session = session if session
      ssl_socket_connect(tls, @open_timeout)
      tls.post_connection_check(host) if checks_host
      debug "SSL established, protocol: #{tls.ssl_version}"
      tls
    end
  end
end
