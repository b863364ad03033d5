# frozen_string_literal: true

# Sockets. docs/network.md says what is in.
class SocketError < StandardError
end

autoload :Addrinfo, "socket/addrinfo"
autoload :UNIXServer, "socket/unix"
autoload :UNIXSocket, "socket/unix"

class Socket
  autoload :AncillaryData, "socket/ancillary_data"
  autoload :Ifaddr, "socket/ifaddr"
  autoload :Option, "socket/option"
  autoload :UDPSource, "socket/udp_source"
end

require "socket/arguments"
require "socket/basic_socket"
require "socket/socket"
require "socket/ip"
require "socket/shortcuts"
