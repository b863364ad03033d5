# frozen_string_literal: true

module Net
  # One request and its response, on a connection that is kept, reopened or given up.
  class HTTP
    IDEMPOTENT_METHODS_ = %w[GET HEAD PUT DELETE OPTIONS TRACE].freeze
    INTERIM_LIMIT = 1000
    private_constant :INTERIM_LIMIT

    # The block gets the response before its body has been read.
    def request(request, body = nil, &block)
      unless started?
        request["connection"] ||= "close"
        return start { request(request, body, &block) }
      end
      request.proxy_basic_auth(proxy_user, proxy_pass) if proxy_user && !use_ssl?
      request.set_body_internal(body)
      transport_request(request, &block)
    end

    private

    # Tries again only while nothing has reached the program, and only what can be sent twice.
    def transport_request(request)
      retries = IDEMPOTENT_METHODS_.include?(request.method) && !request.body_stream ? max_retries : 0
      begin
        exchange(request) do |response|
          next unless block_given?

          retries = 0
          yield response
        end
      rescue StandardError => e
        debug "Conn close because of error #{e}"
        raise unless broken_connection?(e) && (retries -= 1) >= 0

        retry
      end
    end

    helper def broken_connection?(error)
      case error
      when OpenTimeout then false
      when Timeout::Error, IOError, Errno::ECONNRESET, Errno::ECONNABORTED, Errno::EPIPE, Errno::ETIMEDOUT then true
      else use_ssl? && error.is_a?(OpenSSL::SSL::SSLError)
      end
    end

    # However an exchange is left unfinished, its connection isn't used again.
    helper def exchange(request)
      finished = false
      begin_transport(request)
      early_response = send_message(request)
      response = early_response || final_response
      response.uri = request.uri
      response.decode_content = request.decode_content
      response.body_encoding = @response_body_encoding
      response.ignore_eof = @ignore_eof
      response.reading_body(@socket, request.response_body_permitted?) { yield response }
      end_transport(request, response)
      finished = !early_response
      response
    ensure
      @socket&.close unless finished
    end

    def begin_transport(request)
      @socket.close if !@socket.closed? && stale?
      connect if @socket.closed?
      request["connection"] ||= "close" if @close_on_empty_response && !request.response_body_permitted?
      request.update_uri(address, port, use_ssl?)
      request["host"] ||= addr_port
    end

    # A kept connection with anything to read has been closed by the server, or holds what nobody asked for.
    helper def stale?
      return false unless @last_communicated
      return true if Process.clock_gettime(Process::CLOCK_MONOTONIC) - @last_communicated > @keep_alive_timeout

      @socket.unread.positive? || !@socket.io.read_nonblock(1, exception: false).is_a?(Symbol)
    rescue StandardError
      true
    end

    # A server that stops reading may have answered already, so a broken pipe is left for the read to report.
    helper def send_message(request)
      outcome = request.exec(@socket, @curr_http_version, edit_path(request.path))
      outcome if outcome.is_a?(HTTPResponse)
    rescue Errno::EPIPE
      nil
    end

    helper def final_response
      INTERIM_LIMIT.times do
        response = HTTPResponse.read_new(@socket)
        return response unless response.is_a?(HTTPInformation)
      end
      raise HTTPBadResponse, "no final response after #{INTERIM_LIMIT} informational ones"
    end

    def end_transport(request, response)
      @curr_http_version = response.http_version || @curr_http_version
      if !@socket.closed? && keep_alive?(request, response) && (response.body || !@close_on_empty_response)
        debug "Conn keep-alive"
        @last_communicated = Process.clock_gettime(Process::CLOCK_MONOTONIC)
      else
        debug "Conn close"
        @socket.close
      end
    end

    def keep_alive?(request, response)
      return false if request.connection_close?

      @curr_http_version <= "1.0" ? response.connection_keep_alive? : !response.connection_close?
    end
  end
end
