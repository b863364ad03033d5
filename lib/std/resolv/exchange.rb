# frozen_string_literal: true

class Resolv
  class DNS
    # One question to one server: by UDP, and again by TCP if the reply didn't fit. Each has a socket of its own, so
    # threads share nothing and the system picks a new port.
    class Exchange
      LARGEST_MESSAGE = 65_535

      #: (Message, String, Integer, Numeric) -> void
      def initialize(query, host, port, seconds)
        @query = query
        @host = host
        @port = port
        @deadline = now + seconds
      end

      # Nil if the server can't be reached, or says nothing useful in time.
      #: () -> Message?
      def reply
        reply = by_udp
        reply.tc == 1 ? by_tcp : reply
      rescue ResolvTimeout, SystemCallError, IOError, SocketError
        nil
      end

      private

      def by_udp
        Addrinfo.udp(@host, @port).connect do |socket|
          socket.send(@query.encode, 0)
          first_reply do
            wait_for(socket)
            socket.recv_nonblock(LARGEST_MESSAGE, exception: false)
          end
        end
      end

      def by_tcp
        Socket.tcp(@host, @port, connect_timeout: time_left) do |socket|
          bytes = @query.encode
          socket.write([bytes.bytesize, bytes].pack("na*"))
          first_reply { read_exactly(socket, read_exactly(socket, 2).unpack1("n")) }
        end
      end

      # Takes messages from the block until one is the reply to our query.
      def first_reply
        while time_left
          bytes = yield
          message = decode(bytes) if bytes.is_a?(String)
          return message if message && answers_query?(message)
        end
      end

      def decode(bytes)
        Message.decode(bytes)
      rescue DecodeError
        nil
      end

      def answers_query?(message)
        message.id == @query.id && (message.question.empty? || message.question == @query.question)
      end

      def read_exactly(socket, size)
        bytes = "".b
        while bytes.bytesize < size
          wait_for(socket)
          bytes << socket.readpartial(size - bytes.bytesize)
        end
        bytes
      end

      def wait_for(socket) = socket.wait_readable(time_left) || raise(ResolvTimeout)
      def time_left = (@deadline - now).tap { |seconds| raise ResolvTimeout unless seconds.positive? }
      def now = Process.clock_gettime(Process::CLOCK_MONOTONIC)
    end
    private_constant :Exchange
  end
end
