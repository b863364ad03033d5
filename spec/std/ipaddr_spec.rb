require_relative "../helper"
require "ipaddr"

spec "text is read and written in its shortest form" do
  {
    "10.1.2.3/8" => "10.0.0.0", "[2001:DB8:0:0:1:0:0:1]" => "2001:db8::1:0:0:1", "1:0:0:2:0:0:0:3" => "1:0:0:2::3",
    "1:0:2:3:4:5:6:7" => "1:0:2:3:4:5:6:7", "::ffff:a00:1" => "::ffff:10.0.0.1", "fe80::1%lo" => "fe80::1%lo", "0::0" => "::"
  }.each { |text, shortest| assert_equal shortest, IPAddr.new(text).to_s }
  assert_equal "#<IPAddr: IPv4:10.1.0.0/255.255.0.0>", IPAddr.new("10.1.2.3/255.255.0.0").inspect
end

spec "bad addresses and masks are refused" do
  ["", "1.2.3", "1.2.3.256", "1.2.3.04", "1.2.3.4\n", "1::2::3", "1:2:3:4:5:6:7::8", "12345::"].each do |text|
    assert_raises(IPAddr::InvalidAddressError) { IPAddr.new(text) }
  end
  %w[33 08 255.0.255.0 ffff::].each { |mask| assert_raises(IPAddr::InvalidPrefixError) { IPAddr.new("1.2.3.4/#{mask}") } }
end

spec "a network includes addresses and smaller networks of its family" do
  network = IPAddr.new("172.16.4.0/30")
  assert_equal [true, true, false, false], ["172.16.4.3", "172.16.4.2/31", "172.16.4.0/29", "::1"].map { network.include?(_1) }
  assert_equal %w[172.16.4.0 172.16.4.1 172.16.4.2 172.16.4.3], network.to_range.map(&:to_s)
  assert_equal [true, false, "172.16.4.0/30", "0.0.0.3"], [network.private?, network.loopback?, network.cidr, network.wildcard_mask]
end

spec "addresses convert" do
  address = IPAddr.new("127.0.0.9")
  assert_equal [address, address], [address.ipv4_mapped.native, IPAddr.new_ntoh(address.hton)]
  assert_equal ["9.0.0.127.in-addr.arpa", "127.0.1.0"], [address.reverse, (address + 247).to_s]
  assert_raises(IPAddr::InvalidAddressError) { IPAddr.new("255.255.255.255").succ }
end
