# frozen_string_literal: true

require "socket/on_demand"
require "timeout"
require "net/protocol/buffered_io"

# What the clients of line-based protocols share: errors, buffered sockets, and adapters between blocks and IOs.
module Net
  class ProtocolError < StandardError; end
  class ReadLimitExceeded < ProtocolError; end

  %w[Auth Command Fatal Retriable Server Syntax Unknown].each { |kind| const_set(:"Proto#{kind}Error", Class.new(ProtocolError)) }
  ProtocRetryError = ProtoRetriableError

  module TimeoutOnIO
    attr_reader :io

    def initialize(io = nil)
      super()
      @io = io
    end

    def message = @io ? "#{super} with #{@io.inspect}" : super
  end
  private_constant :TimeoutOnIO

  class OpenTimeout < Timeout::Error; end

  class ReadTimeout < Timeout::Error
    include TimeoutOnIO
  end

  class WriteTimeout < Timeout::Error
    include TimeoutOnIO
  end

  class Protocol
    VERSION = "0.2.2"

    private

    # Runs a TLS handshake, within `timeout` seconds in all.
    def ssl_socket_connect(socket, timeout)
      return socket.connect unless timeout

      deadline = Process.clock_gettime(Process::CLOCK_MONOTONIC) + timeout
      while Symbol === (wait = socket.connect_nonblock(exception: false))
        left = deadline - Process.clock_gettime(Process::CLOCK_MONOTONIC)
        raise OpenTimeout unless left.positive? && socket.to_io.public_send(wait, left)
      end
    end
  end

  # Gives a block what is appended to it.
  class ReadAdapter
    def initialize(block)
      @block = block
    end

    def <<(text)
      @block&.call(text)
      self
    end

    def inspect = "#<#{self.class}>"
  end

  # The same, with an IO's methods for writing.
  class WriteAdapter
    def initialize(writer)
      @writer = writer
    end

    def write(text) = @writer.call(text)
    alias print write

    def <<(text) = tap { write(text) }
    def puts(text = "") = write("#{text.chomp("\n")}\n")
    def printf(...) = write(sprintf(...))
    def inspect = "#<#{self.class} writer=#{@writer.inspect}>"
  end

  autoload :InternetMessageIO, "net/protocol/internet_message_io"
end
