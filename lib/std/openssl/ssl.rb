# native: true
# frozen_string_literal: true

# TLS 1.2 and 1.3.
module OpenSSL::SSL
  class SSLError < OpenSSL::OpenSSLError
  end

  class SSLErrorWaitReadable < SSLError
    include IO::WaitReadable
  end

  class SSLErrorWaitWritable < SSLError
    include IO::WaitWritable
  end

  {
    VERIFY_NONE: 0, VERIFY_PEER: 1, VERIFY_FAIL_IF_NO_PEER_CERT: 2, VERIFY_CLIENT_ONCE: 4,
    SSL2_VERSION: 2, SSL3_VERSION: 0x300, TLS1_VERSION: 0x301, TLS1_1_VERSION: 0x302, TLS1_2_VERSION: 0x303, TLS1_3_VERSION: 0x304,
    OP_CIPHER_SERVER_PREFERENCE: 0x40_0000, OP_IGNORE_UNEXPECTED_EOF: 0x80, OP_NO_TLSv1_2: 0x800_0000, OP_NO_TLSv1_3: 0x2000_0000,
    # These change nothing. They turn off what rustls never does, or work around peers that it doesn't talk to.
    OP_ALL: 0x8000_0850, OP_DONT_INSERT_EMPTY_FRAGMENTS: 0x800, OP_NO_COMPRESSION: 0x2_0000, OP_NO_RENEGOTIATION: 0x4000_0000,
    OP_NO_SESSION_RESUMPTION_ON_RENEGOTIATION: 0x1_0000, OP_NO_SSLv2: 0, OP_NO_SSLv3: 0x200_0000, OP_NO_TLSv1: 0x400_0000,
    OP_NO_TLSv1_1: 0x1000_0000, OP_SINGLE_DH_USE: 0, OP_SINGLE_ECDH_USE: 0, OP_ENABLE_MIDDLEBOX_COMPAT: 0x10_0000,
    OP_LEGACY_SERVER_CONNECT: 4, OP_NO_TICKET: 0x4000
  }.each { |name, number| const_set(name, number) }

  # What a TLS socket or server passes on to the socket under it.
  module SocketForwarder
    %i[
      addr close_on_exec= close_on_exec? closed? do_not_reverse_lookup= fcntl fileno getsockopt local_address peeraddr
      remote_address setsockopt timeout timeout= wait wait_readable wait_writable
    ].each { |name| define_method(name) { |*arguments| protocol(protocol(self).to_io).__send__(name, *arguments) } }
  end

  autoload :SSLContext, "openssl/ssl/context"
  autoload :SSLServer, "openssl/ssl/server"
  autoload :SSLSocket, "openssl/ssl/socket"
  autoload :Session, "openssl/ssl/session"

  # Whether a certificate is for a host's name or address. Its common name counts only if it lists no other.
  module_function def verify_certificate_identity(certificate, host)
    host = Primitive.to_str(host)
    names = certificate.alternative_names.select { |kind, _| ["DNS", "IP Address"].include?(kind) }
    names = certificate.subject.to_a.filter_map { |field, value| ["CN", value] if field == "CN" } if names.empty?
    address = Primitive::OpenSSL.address_bytes(host)
    names.any? do |kind, name|
      next name == address if kind == "IP Address"

      address ? kind == "CN" && name == host : OpenSSL::SSL.verify_hostname(host, name)
    end
  end

  # A `*` stands for the whole of the first label, and needs two more after it.
  module_function def verify_hostname(host, pattern)
    return false unless host.ascii_only? && pattern.ascii_only?

    labels = host.downcase.delete_suffix(".").split(".", -1)
    wanted = pattern.downcase.split(".", -1)
    wanted[0] = labels[0] if wanted[0] == "*" && wanted.size > 2
    !labels.empty? && !labels.include?("") && labels == wanted
  end
end

module Primitive::OpenSSL
  # Nil unless `host` is an IP address.
  def self.address_bytes(host)
    return unless host.b.match?(/\A[\d.]+\z|:/)

    require "socket"
    address = Addrinfo.getaddrinfo(host, nil, nil, nil, nil, Socket::AI_NUMERICHOST).first
    address.to_sockaddr.byteslice(address.ipv4? ? 4..7 : 8..23)
  rescue SocketError
    nil
  end
end
