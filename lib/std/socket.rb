# frozen_string_literal: true

# Sockets. docs/network.md says what is in.
class SocketError < StandardError
end

# No class at the top level is autoloaded, because programs autoload those from "socket" themselves.
class Socket
  autoload :AncillaryData, "socket/ancillary_data"
  autoload :Ifaddr, "socket/ifaddr"
  autoload :Option, "socket/option"
  autoload :UDPSource, "socket/udp_source"
end

require "socket/arguments"
require "socket/addrinfo"
require "socket/basic_socket"
require "socket/socket"
require "socket/ip"
require "socket/unix"
require "socket/shortcuts"
require "socket/addrinfo_shortcuts"
