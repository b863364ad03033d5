# native: true
# frozen_string_literal: true

# One side of a TLS handshake. rustls checks that the peer holds its certificate's key, and this decides whether the
# certificate will do, before another byte is sent.
class Primitive::OpenSSL::Handshake
  SSLError = OpenSSL::SSL::SSLError

  # `role` is `:connect` or `:accept`.
  def initialize(socket, role, context, hostname, offered_session)
    @socket = socket
    @io = socket.io
    @role = role
    @context = context
    @hostname = hostname
    @offered_session = offered_session
  end

  def context = @context
  def hostname = @hostname
  def peer_chain = @peer_chain&.dup
  def session = (@session if @is_complete)

  # Without verification, the chain is examined only if someone asks.
  def verify_result = (@verdict ||= @peer_chain && examine_peer)&.error || OpenSSL::X509::V_OK

  # Answers the link once it is ready for data, and until then what to wait for.
  def step
    raise SSLError, @failure if @failure

    advance
  rescue SSLError => e
    @failure ||= "SSL_#{@role} returned=1 errno=0 peeraddr=#{peer_address} state=error: #{e.message}"
    raise SSLError, @failure, cause: nil
  end

  private

  def client? = @role == :connect

  def advance
    @link ||= client? ? start_client : Primitive::TLS.accept
    while true
      serve
      judge_peer
      return :wait_writable unless Primitive::TLS.transmit(@link, @io)
      return complete unless Primitive::TLS.handshaking?(@link)

      case Primitive::TLS.receive(@link, @io)
      when :wait_readable then return :wait_readable
      when :closed, :cut then raise SSLError, "unexpected eof while reading"
      end
    end
  end

  def start_client
    settings = @context.client_settings
    @session = @offered_session&.serves?(settings) ? @offered_session : OpenSSL::SSL::Session.allocate.assign(settings, @context.timeout)
    Primitive::TLS.connect(@session.config, @hostname)
  end

  # Once a client has said which host and protocols it wants, the program's callbacks choose how to answer.
  def serve
    greeting = Primitive::TLS.greeting(@link) or return
    @hostname, protocols = greeting
    choose_context if @hostname && @context.servername_cb
    chosen = protocol(@context.alpn_select_cb).call(protocols) if @context.alpn_select_cb && !protocols.empty?
    Primitive::TLS.serve(@link, @io, @context.server_config, [*chosen])
  end

  def choose_context
    chosen = protocol(@context.servername_cb).call([@socket, @hostname]) or return
    raise ArgumentError, "servername_cb must return an OpenSSL::SSL::SSLContext object or nil" unless OpenSSL::SSL::SSLContext === chosen

    chosen.setup
    @context = chosen
  end

  def judge_peer
    return if @is_peer_accepted

    shown = Primitive::TLS.peer_chain(@link) or return
    @peer_chain = shown.map { OpenSSL::X509::Certificate.new(it) }
    if @context.verifies?
      @verdict = examine_peer
      callback = @context.verify_callback || @context.trusted.verify_callback
      raise SSLError, "certificate verify failed (#{@verdict.error_string})" unless @verdict.approved?(callback)
    end
    @is_peer_accepted = true
  rescue OpenSSL::X509::CertificateError
    raise SSLError, "certificate verify failed (malformed certificate)"
  end

  def examine_peer
    verdict = @context.trusted.examine(@peer_chain, client?)
    return verdict unless verdict.error == OpenSSL::X509::V_OK

    if @context.verify_depth && @context.verify_depth >= 0 && verdict.chain.size > @context.verify_depth + 2
      verdict.error = OpenSSL::X509::V_ERR_CERT_CHAIN_TOO_LONG
    elsif client? && @context.verify_hostname && !host_matches?
      verdict.error = OpenSSL::X509::V_ERR_HOSTNAME_MISMATCH
    end
    verdict
  end

  def host_matches?
    return OpenSSL::SSL.verify_certificate_identity(@peer_chain.first, @hostname) if @hostname

    Primitive.warn_here("verify_hostname requires hostname to be set")
    true
  end

  def complete
    raise SSLError, "the server showed no certificate" if client? && !@is_peer_accepted

    @is_complete = true
    caches = Primitive.to_long(@context.session_cache_mode).anybits?(OpenSSL::SSL::SSLContext::SESSION_CACHE_CLIENT)
    protocol(@context.session_new_cb).call([@socket, @session]) if client? && caches && @context.session_new_cb
    @link
  end

  def peer_address
    BasicSocket === @io ? @io.remote_address.inspect_sockaddr : "(null)"
  rescue SystemCallError, IOError
    "(null)"
  end
end
