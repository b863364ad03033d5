# native: true
# frozen_string_literal: true

class Socket::ResolutionError < SocketError
  def error_code = @error_code
end

# From what programs pass to what the system takes: names of constants, hosts, ports and packed addresses.
module Primitive::Socket
  # For the levels of the IP families: how their options' names start, and what messages call them.
  IP_LEVELS = {
    Socket::IPPROTO_IP => %w[IP_ IP], Socket::IPPROTO_IPV6 => %w[IPV6_ IPv6],
    Socket::IPPROTO_TCP => %w[TCP_ TCP], Socket::IPPROTO_UDP => %w[UDP_ UDP]
  }.freeze
  NUMERIC = Socket::NI_NUMERICHOST | Socket::NI_NUMERICSERV

  # A number, or the name of a constant with or without one of `prefixes`.
  def self.to_constant(value, what, *prefixes)
    name = Symbol === value ? value.name : String.try_convert(value)
    return Primitive.to_long(value) unless name

    prefixes.each do |prefix|
      number = number_named(prefix, name)
      return number if number
    end
    raise SocketError, "unknown #{what}: #{name}"
  end

  def self.ip_family?(family) = family == Socket::AF_INET || family == Socket::AF_INET6
  def self.to_family(value) = to_constant(value, "socket domain", "AF_", "PF_")
  def self.to_type(value) = to_constant(value, "socket type", "SOCK_")

  def self.to_level(family, value)
    return Socket::SOL_SOCKET if [:SOCKET, :SOL_SOCKET, "SOCKET", "SOL_SOCKET"].include?(value)

    ip_family?(family) ? to_constant(value, "protocol level", "IPPROTO_", "SOL_") : to_constant(value, "protocol level")
  end

  def self.to_option(family, level, value) = to_member(family, level, value, "SO_", "socket", "level option name")
  def self.to_control_type(family, level, value) = to_member(family, level, value, "SCM_", "UNIX", "control message")

  def self.to_member(family, level, value, socket_prefix, socket_label, what)
    return to_constant(value, "#{socket_label} #{what}", socket_prefix) if level == Socket::SOL_SOCKET

    prefix, label = IP_LEVELS[level] if ip_family?(family)
    prefix ? to_constant(value, "#{label} #{what}", prefix) : Primitive.to_long(value)
  end

  # How `inspect` shows a family, a level and an option or a type of control message.
  def self.describe_member(family, level, number, socket_prefix, labels)
    short = ->(prefix, value) { prefix && name_of(prefix, value)&.delete_prefix(prefix) }
    is_general = level == Socket::SOL_SOCKET
    level_name = is_general ? "SOCKET" : (short["IPPROTO_", level] if ip_family?(family))
    prefix = is_general ? socket_prefix : (IP_LEVELS.dig(level, 0) if ip_family?(family))
    [short["AF_", family] || "family:#{family}", level_name || "#{labels[0]}:#{level}", short[prefix, number] || "#{labels[1]}:#{number}"]
  end

  def self.to_host(host)
    return if host.nil?
    return [host].pack("N").bytes.join(".") if Integer === host

    case host = Primitive.to_str(host)
    when "", "<any>" then "0.0.0.0"
    when "<broadcast>" then "255.255.255.255"
    else host.bytesize < Socket::NI_MAXHOST ? host : raise(ArgumentError, "hostname too long (#{host.bytesize})")
    end
  end

  def self.to_service(port) = port.nil? || Integer === port ? port&.to_s : Primitive.to_str(port)
  def self.to_sockaddr(address) = Addrinfo === address ? address.to_sockaddr : Primitive.to_str(address)

  def self.resolution_error(message, code)
    error = Socket::ResolutionError.new(message)
    Primitive.set_hidden(error, :error_code, code)
    error
  end

  # Rows of a packed address, its family, type and protocol, and the canonical name.
  def self.resolve(host, port, family = 0, type = 0, protocol = 0, flags = 0, timeout = nil)
    addresses(to_host(host), to_service(port), [family, type, protocol, flags], timeout) ||
      raise(IO::TimeoutError, "user specified timeout for #{host}:#{port}")
  end

  def self.pack_ip(bytes, port = 0)
    if bytes.bytesize == 4
      [address_header(Socket::AF_INET, 16), port, bytes].pack("a2 n a4 x8")
    else
      [address_header(Socket::AF_INET6, 28), port, bytes].pack("a2 n x4 a16 x4")
    end
  end

  # An abstract name, which starts with a null, is as long as the address says. So it isn't padded.
  def self.pack_unix(path)
    limit = unix_path_limit
    raise ArgumentError, "too long unix socket path (#{path.bytesize} bytes given but #{limit} bytes max)" if path.bytesize > limit

    length = path.empty? || path.getbyte(0).zero? ? path.bytesize : limit
    [address_header(Socket::AF_UNIX, length + 2), path].pack("a2 a#{length}")
  end

  def self.unix_path(sockaddr)
    path = sockaddr.byteslice(2..) || "".b
    path.start_with?("\0") ? path.sub(/\0+\z/n, "") : path.unpack1("Z*")
  end

  def self.port_of(sockaddr) = sockaddr.unpack1("n", offset: 2)
  def self.ip_of(sockaddr) = names(sockaddr, NUMERIC).first.force_encoding(Encoding::US_ASCII)

  # Whether an argument such as that of IPSocket#addr asks for a host's name.
  def self.reverse_lookup?(choice, skips_by_default)
    case choice
    when nil then !skips_by_default
    when true, :hostname then true
    when false, :numeric then false
    when Symbol then raise ArgumentError, "invalid reverse_lookup flag: :#{choice}"
    else raise TypeError, "wrong argument type #{Primitive.class_of(choice)} (expected Symbol)"
    end
  end

  # The family's name, the port, the host and the numeric address.
  def self.ip_tuple(sockaddr, looks_up)
    ip = ip_of(sockaddr)
    [name_of("AF_", family_of(sockaddr)), port_of(sockaddr), looks_up ? name_or_number(sockaddr) : ip, ip]
  end

  def self.name_or_number(sockaddr)
    names(sockaddr, Socket::NI_NUMERICSERV).first
  rescue Socket::ResolutionError
    ip_of(sockaddr)
  end
end
