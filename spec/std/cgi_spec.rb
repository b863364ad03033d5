require_relative "../helper"
require "cgi/escape"

spec "HTML is escaped and unescaped once" do
  assert_equal "&lt;\u00E9 &amp;amp; &quot;&#39;&gt;", CGI.escapeHTML("<\u00E9 &amp; \"'>")
  assert_equal "&lt; ' A\u20AC &nbsp; &#x110000; &#; &", CGI.unescapeHTML("&amp;lt; &apos; &#65;&#x20ac; &nbsp; &#x110000; &#; &")
  assert_equal "&#233;A".b, CGI.unescapeHTML("&#233;&#65;".b)
end

spec "references follow the text's encoding" do
  assert_equal "&lt;\u00E9".encode("UTF-16LE"), CGI.escapeHTML("<\u00E9".encode("UTF-16LE"))
  assert_equal "\u00E9&#8364;".encode("ISO-8859-1"), CGI.unescapeHTML("&#233;&#8364;".encode("ISO-8859-1"))
  assert_equal "&#xD800;&#99999999999;", CGI.unescapeHTML("&#xD800;&#99999999999;")
  assert_raises(TypeError) { CGI.escapeHTML(nil) }
end

spec "any bytes survive escaping and unescaping" do
  random = Random.new(1)
  50.times do
    text = random.bytes(40) + "&amp;%20+ "
    assert_equal [text, text], [CGI.unescapeHTML(CGI.escapeHTML(text)), CGI.unescape(CGI.escape(text), "binary")]
  end
end

spec "a space is + in a form and %20 in a component" do
  assert_equal ["a+%2B%C3%A9~%2A", "a%20%2B"], [CGI.escape("a +\u00E9~*"), CGI.escapeURIComponent("a +")]
  assert_equal ["a +\u00E9%z%4", "a+ "], [CGI.unescape("a+%2b%C3%A9%z%4"), CGI.unescapeURIComponent("a+%20")]
end

spec "unescaped bytes that aren't valid keep the argument's encoding" do
  assert_equal [Encoding::UTF_8, Encoding::BINARY], [CGI.unescape("%C3%A9".b).encoding, CGI.unescape("%FF".b).encoding]
end

spec "escapeElement touches only the named tags" do
  escaped = CGI.escapeElement('<b><a href="x"><abbr></a>', "A")
  assert_equal "<b>&lt;a href=&quot;x&quot;&gt;<abbr>&lt;/a&gt;", escaped
  assert_equal '<b><a href="x"><abbr></a>', CGI.unescapeElement(escaped, ["a"])
end

spec "the native methods are in EscapeExt, which gems look for" do
  assert_equal [CGI::EscapeExt, "&lt;"], [CGI.method(:escapeHTML).owner, Object.new.extend(CGI::Escape).h("<")]
end
