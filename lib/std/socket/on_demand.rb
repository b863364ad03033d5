# For libraries that make socket's classes visible, but that many programs load without opening a connection.
%i[Addrinfo BasicSocket IPSocket Socket SocketError TCPServer TCPSocket UDPSocket UNIXServer UNIXSocket].each do |name|
  Object.autoload(name, "socket")
end
