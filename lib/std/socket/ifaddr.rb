# native: true
# frozen_string_literal: true

# One address of a network interface.
class Socket::Ifaddr
  class << self
    undef_method :new
  end

  def name = @name.dup
  def ifindex = @ifindex
  def flags = @flags
  def addr = wrap(@addr)
  def netmask = wrap(@netmask)
  def broadaddr = (wrap(@other) if @flags.anybits?(Socket::IFF_BROADCAST))
  def dstaddr = (wrap(@other) if @flags.anybits?(Socket::IFF_POINTOPOINT))

  def inspect
    bits = (0...@flags.bit_length).map { 1 << it }.select { @flags.anybits?(it) }
    flag_names = bits.map { Primitive::Socket.name_of("IFF_", it)&.delete_prefix("IFF_") || format("0x%x", it) }
    others = { netmask:, broadcast: broadaddr, dstaddr: }.compact.map { |label, address| "#{label}=#{address.inspect_sockaddr}" }
    "#<#{self.class} #{[@name, flag_names.join(","), *addr&.inspect_sockaddr, *others].join(" ")}>"
  end

  helper def assign(*fields)
    @name, @ifindex, @flags, @addr, @netmask, @other = fields
    self
  end

  helper def wrap(sockaddr) = sockaddr && Addrinfo.new(sockaddr, Primitive::Socket.family_of(sockaddr))
end
