# frozen_string_literal: true

require "socket"

# A listening socket whose connections speak TLS.
class OpenSSL::SSL::SSLServer
  include OpenSSL::SSL::SocketForwarder

  # Whether `accept` does the handshake too.
  attr_accessor :start_immediately

  def initialize(server, context)
    @server = server
    @context = context
    @start_immediately = true
  end

  def to_io = @server
  def listen(backlog = Socket::SOMAXCONN) = @server.listen(backlog)
  def shutdown(how = Socket::SHUT_RDWR) = @server.shutdown(how)
  def close = @server.close

  def accept
    connection, = @server.accept
    socket = OpenSSL::SSL::SSLSocket.new(connection, @context)
    socket.sync_close = true
    socket.accept if @start_immediately
    accepted = socket
  ensure
    connection&.close unless accepted
  end
end
