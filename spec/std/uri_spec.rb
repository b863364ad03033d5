require_relative "../helper"
require "uri"

spec "parse finds the class and the components" do
  uri = URI("HTTPS://ann:s%40lt@Shop.test:8443/a/b?x=1#top")
  assert_equal URI::HTTPS, uri.class
  assert_equal ["https", "ann:s%40lt", "Shop.test", 8443, "/a/b", "x=1", "top"], uri.select(*uri.component)
  assert_equal ["s@lt", "https://Shop.test:8443", "/a/b?x=1"], [uri.decoded_password, uri.origin, uri.request_uri]
  assert_equal [URI::Generic, "isbn:1?a"], URI("urn:isbn:1?a").then { [_1.class, _1.opaque] }
  assert_equal "2001:db8::7", URI("ws://[2001:db8::7]/").hostname
  assert_equal "q=a%20b%22", URI('/?q=a b"').query
end

spec "what is not a URI is refused" do
  ["http://a b/", "1a:b", "http://h:x/", "/%zz", "//[1::2::3]", "//[1:2:3:4:5:6:7::8]", "//[::1.2.3.256]", "a#b#c", "/\n", 7].each do |text|
    assert_raises(URI::InvalidURIError, /\Abad URI \(is not URI\?\)/) { URI.parse(text) }
  end
  assert_raises(URI::InvalidURIError, /ascii only/) { URI("/\u00E9") }
  assert_raises(ArgumentError) { URI(nil) }
end

spec "the published regexps accept what split accepts" do
  random = Random.new(1)
  pieces = %w(a: // / a : @ ? # %41 % 80 [::1] [v1.a] [ ^)
  200.times do
    text = Array.new(5) { pieces.sample(random:) }.join
    splits = (URI.split(text) rescue nil)
    assert_equal !splits.nil?, text.match?(URI::RFC3986_Parser::RFC3986_URI) || text.match?(URI::RFC3986_Parser::RFC3986_relative_ref)
  end
end

spec "writers check their values, and a new server drops the credentials" do
  uri = URI("http://ann:pw@one.test/x")
  assert_raises(URI::InvalidComponentError) { uri.path = "/a\r\nb" }
  assert_raises(URI::InvalidComponentError, "bad password component") { uri.password = "a b" }
  uri.host = "two.test"
  uri.query = "a=\r\n\u00E9"
  assert_equal "http://two.test/x?a=%C3%A9", uri.to_s
  assert_equal "http://u@[::1]:81/p", URI::HTTP.build(userinfo: "u", host: "::1", port: "81", path: "/p").to_s
end

spec "merge resolves references, and route_to undoes it" do
  base = URI("http://u@h.test/one/two/page?q#f")
  {
    "next" => "/one/two/next", "../up/" => "/one/up/", "../../../top" => "/top", "?r" => "/one/two/page?r",
    "#g" => "/one/two/page?q#g", "./a:b" => "/one/two/a:b", "/x/./y/.." => "/x/"
  }.each do |reference, rest|
    assert_equal "http://u@h.test#{rest}", (base + reference).to_s
    assert_equal base + reference, base + base.route_to(base + reference)
  end
  assert_equal "http://other.test/", (base + "//other.test/").to_s
  assert_raises(URI::BadURIError) { URI("a").merge("b") }
end

spec "== ignores the case of the host and an empty path, and eql? doesn't" do
  assert URI("http://A.test") == URI("http://a.test:80/")
  refute URI("http://A.test").eql?(URI("http://a.test"))
  assert_equal 1, [URI("http://a.test/"), URI("http://a.test/")].uniq.size
end

spec "ftp, ldap, mailto and file have components of their own" do
  assert_equal ["/etc/motd", "a"], URI("ftp://h.test/%2Fetc/motd;type=a").select(:path, :typecode)
  ldap = URI("ldap://h.test/dc=test?cn")
  ldap.filter = "(cn=a)"
  assert_equal ["dc=test", "ldap://h.test/dc=test?cn??(cn=a)"], [ldap.dn, ldap.to_s]
  assert_equal "To: a@h.test\nSubject: hi there\n\nx\n", URI("mailto:a@h.test?subject=hi%20there&body=x").to_mailtext
  assert_equal "file:///tmp", URI("file://localhost/tmp").to_s
end

spec "a scheme can be registered" do
  klass = URI.register_scheme("git+ssh", Class.new(URI::Generic))
  assert_equal [klass, klass], [URI("git+ssh://h.test/r").class, URI.scheme_list["GIT+SSH"]]
end

spec "forms are encoded and decoded" do
  assert_equal "a+b=%C3%A9%26&n=1&n=2&bare", URI.encode_www_form("a b" => "\u00E9&", n: [1, 2], bare: nil)
  assert_equal [["a b", "\u00E9=&"], ["", ""], ["bad", "%\uFFFD"]], URI.decode_www_form("a+b=%C3%A9=%26&&bad=%%FF&")
  assert_equal "\u00E9", URI.decode_www_form("a=%E9&_charset_=latin1", use__charset_: true)[0][1].encode("UTF-8")
  assert_equal "%E9%26%238364%3B", URI.encode_www_form_component("\u00E9\u20AC", "ISO-8859-1")
  assert_equal ["a%20%7E*", "a+ "], [URI.encode_uri_component("a ~*"), URI.decode_uri_component("a+%20")]
  assert_raises(ArgumentError, "invalid %-encoding (5%)") { URI.decode_www_form_component("5%") }
  bytes = (0..255).to_a.pack("C*")
  assert_equal bytes, URI.decode_www_form_component(URI.encode_www_form_component(bytes), Encoding::BINARY)
end

spec "a Ractor can parse" do
  Warning[:experimental] = false
  assert_equal ["/a%20b", 443], Ractor.new { [URI::RFC2396_PARSER.escape("/a b"), URI("https://h.test").port] }.value
end

spec "RFC 2396's parser escapes, extracts and takes other rules" do
  parser = URI::RFC2396_PARSER
  assert_equal ["/a%20%C3%A9?%25", "/a \u00E9+"], [parser.escape("/a \u00E9?%"), parser.unescape("/a%20%C3%A9+")]
  assert_equal ["https://h.test/a"], parser.extract("see https://h.test/a or ftp://h.test", ["https"])
  assert_equal ["a", "u", "h", "1", nil, "/p", nil, "q", "f"], parser.split("a://u@h:1/p?q#f")
  assert_equal "/a|b", URI::RFC2396_Parser.new(UNRESERVED: "a-z|").parse("http://h/a|b").path
  assert_equal parser.regexp[:UNSAFE], URI::UNSAFE
end

spec "escape takes a character of Shift_JIS whole" do
  assert_equal "a%91%61", URI::RFC2396_Parser.new.escape("a\x91a".dup.force_encoding("Shift_JIS"))
  assert_equal "%91a", URI::RFC2396_Parser.new.escape("\x91a".b)
end
