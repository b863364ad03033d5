# native: true
# frozen_string_literal: true

require "socket"
require "openssl/ssl/handshake"

module OpenSSL::SSL
  # TLS over a connected socket. Each operation is a step that never blocks and answers what it needs to go on,
  # `:wait_readable` or `:wait_writable`. The blocking methods wait for that and repeat the step.
  class SSLSocket
    include OpenSSL::Buffering
    include SocketForwarder

    def self.open(host, port, local_host = nil, local_port = nil, context: nil)
      new(TCPSocket.new(host, port, local_host, local_port), context)
    end

    def initialize(io, context = nil, sync_close: false)
      raise TypeError, "wrong argument type #{Primitive.class_of(io)} (expected File)" unless IO === io

      context ||= SSLContext.new
      raise TypeError, "wrong argument type #{Primitive.class_of(context)} (expected OpenSSL/SSL/CTX)" unless SSLContext === context

      context.setup
      Primitive::IO.make_nonblocking(io)
      @io = io
      @context = context
      @sync_close = sync_close
      super()
    end

    undef_method :initialize_copy

    def io = @io
    alias to_io io

    def context = @handshake ? @handshake.context : @context
    def hostname = @hostname || @handshake&.hostname
    def sync_close = @sync_close
    def session = @handshake&.session

    def hostname=(hostname)
      @hostname = hostname && Primitive.to_str(hostname)
    end

    def sync_close=(closes)
      @sync_close = closes
    end

    def session=(session)
      raise TypeError, "wrong argument type #{Primitive.class_of(session)} (expected OpenSSL/SSL/Session)" unless Session === session

      @offered_session = session
    end

    def connect = blocking { shake_hands(:connect) }
    def accept = blocking { shake_hands(:accept) }
    def connect_nonblock(exception: true) = unless_waiting(shake_hands(:connect), exception)
    def accept_nonblock(exception: true) = unless_waiting(shake_hands(:accept), exception)

    def cert = context.cert
    def peer_cert = peer_cert_chain&.first
    def peer_cert_chain = @handshake&.peer_chain
    def verify_result = @handshake ? @handshake.verify_result : OpenSSL::X509::V_OK
    def cipher = suite&.description
    def ssl_version = suite&.version_name || +"TLSv1.3"
    def alpn_protocol = agreement[1]
    def session_reused? = agreement[2] || false
    def pending = @link ? Primitive::TLS.pending(@link) : 0

    def post_connection_check(host)
      raise SSLError, "Peer verification enabled, but no certificate received." unless peer_cert
      return true if OpenSSL::SSL.verify_certificate_identity(peer_cert, host)

      raise SSLError, "hostname \"#{host}\" does not match the server certificate"
    end

    def sysread(length, buffer = nil)
      length = Primitive.to_long(length)
      Primitive::IO.read_into(buffer) { blocking { read_step(length) } }
    end

    def syswrite(data)
      data = Primitive.to_str(data)
      blocking { write_step(data) }
    end

    def sysclose
      close_write
      protocol(@io).close if @sync_close
      nil
    end

    # Tells the peer that nothing more will come.
    def close_write
      return if !@link || @has_said_goodbye

      @has_said_goodbye = true
      Primitive::TLS.say_goodbye(@link)
      Primitive::TLS.transmit(@link, @io)
      nil
    rescue SystemCallError, IOError
      nil
    end

    # TLS can't close this direction alone.
    def close_read = nil

    Primitive::OpenSSL.lacks_methods(self, %i[client_ca export_keying_material finished_message peer_finished_message state tmp_key])

    private

    def sysread_nonblock(length, buffer = nil, exception: true)
      data = read_step(Primitive.to_long(length))
      Symbol === data ? unless_waiting(data, exception) : Primitive::IO.read_into(buffer, exception) { data }
    end

    def syswrite_nonblock(data, exception: true) = unless_waiting(write_step(Primitive.to_str(data)), exception)

    # Only a handshake that has accepted the peer gives up its link.
    helper def link = @link || raise(SSLError, "SSL session is not started yet")
    helper def agreement = (@link && Primitive::TLS.agreement(@link)) || []
    helper def suite = Primitive::OpenSSL::SUITES.find { it.number == agreement[0] }

    helper def blocking
      while Symbol === (result = yield)
        Primitive::Socket.wait(@io, result == :wait_readable ? IO::READABLE : IO::WRITABLE)
      end
      result
    end

    helper def unless_waiting(result, raises)
      return result unless raises && Symbol === result

      result == :wait_readable ? raise(SSLErrorWaitReadable, "read would block") : raise(SSLErrorWaitWritable, "write would block")
    end

    helper def shake_hands(role)
      @handshake ||= Primitive::OpenSSL::Handshake.new(self, role, @context, @hostname, @offered_session)
      result = @link || @handshake.step
      return result if Symbol === result

      @link = result
      self
    end

    # Nil at the end.
    helper def read_step(length)
      raise ArgumentError, "negative string size (or size too big)" if length.negative?

      while length > 0 && Primitive::TLS.pending(link).zero?
        case Primitive::TLS.receive(link, @io)
        when :wait_readable then return :wait_readable
        when :closed then return
        when :cut then return context.options.anybits?(OP_IGNORE_UNEXPECTED_EOF) ? nil : raise(SSLError, "SSL_read: unexpected eof while reading")
        end
      end
      Primitive::TLS.take(link, length)
    end

    # Bytes count as written once their record has gone. After having to wait, the caller offers the same ones again.
    helper def write_step(data)
      raise SSLError, "SSL_write: protocol is shutdown" if @has_said_goodbye

      @unsent ||= Primitive::TLS.encrypt(link, data)
      raise SSLError, "SSL_write: bad write retry" if @unsent > data.bytesize
      return :wait_writable unless Primitive::TLS.transmit(link, @io)

      count = @unsent
      @unsent = nil
      count
    end
  end
end
