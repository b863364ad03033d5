# frozen_string_literal: true

# Where a datagram came from, and the way to answer it.
class Socket::UDPSource
  attr_reader :remote_address, :local_address

  def initialize(remote_address, local_address, &reply)
    @remote_address = remote_address
    @local_address = local_address
    @reply = reply
  end

  def reply(message) = @reply.call(message)
  def inspect = "#<#{self.class}: #{remote_address.inspect_sockaddr} to #{local_address.inspect_sockaddr}>"
end
