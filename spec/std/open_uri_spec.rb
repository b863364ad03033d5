require_relative "../helper"
require_relative "net/scripted_server"
require "open-uri"

def reply(...) = ScriptedServer.reply(...)
def redirect(place) = reply("", status: "302 Found", Location: place)

spec "the body comes with what the server said of it" do
  ScriptedServer.run(redirect("b"), reply("\xE9", "Content-Type": 'Text/Plain; charset="ISO-8859-1"')) do |server|
    text = URI(server.url("/a")).read("X-Asked" => "yes")
    assert_equal ["\u00E9", "text/plain", %w[200 OK]], [text.encode("UTF-8"), text.content_type, text.status]
    assert_equal server.url("/b"), text.base_uri.to_s
    assert server.requests.all?(/X-Asked: yes/)
  end
end

spec "a large body is in a file that lasts as long as the block" do
  ScriptedServer.run(reply("x" * 20_000)) do |server|
    sizes = []
    path = URI.open(server.url, content_length_proc: sizes.method(:push), progress_proc: sizes.method(:push)) do |file|
      assert_equal "x" * 20_000, file.read
      file.path
    end
    assert_equal [20_000, 20_000, false], [sizes.first, sizes.last, File.exist?(path)]
  end
end

spec "a failure carries its body" do
  ScriptedServer.run(reply("why", status: "404 Not Found")) do |server|
    assert_equal "why", assert_raises(OpenURI::HTTPError, "404 Not Found") { URI.open(server.url) }.io.read
  end
end

spec "redirects can be refused, and neither loop nor reach files" do
  ScriptedServer.run(*%w[/a /a /a /a /b file:///secret].map { redirect(_1) }) do |server|
    assert_equal "/a", assert_raises(OpenURI::HTTPRedirect) { URI.open(server.url, redirect: false) }.uri.path
    assert_raises(RuntimeError, /redirection loop/) { URI.open(server.url) }
    assert_raises(OpenURI::TooManyRedirects) { URI.open(server.url, max_redirects: 1) }
    assert_raises(RuntimeError, /redirection forbidden/) { URI.open(server.url) }
  end
end

spec "credentials don't follow a redirect to another server" do
  ScriptedServer.run(reply("")) do |other|
    ScriptedServer.run(redirect(other.url)) do |first|
      URI.open(first.url, "Cookie" => "a=1", http_basic_authentication: %w[ann pw]).close
      assert_equal [2, 0], [first, other].map { _1.requests[0].scan(/^(?:Cookie|Authorization):/).size }
    end
  end
end

spec "any other name is a file's, and never a command" do
  assert_equal File.read(__FILE__), URI.open(__FILE__, encoding: "UTF-8", &:read)
  assert_raises(Errno::ENOENT) { URI.open("|echo") }
  assert_raises(ArgumentError, "unrecognized option: colour") { URI.open("http://127.0.0.1/", colour: 1) }
end

spec "URI.open of a path is Kernel#open, which a stub of File.open doesn't reach" do
  File.singleton_class.prepend(stub = Module.new { def open(*) = raise("stubbed") })
  assert_equal File.read(__FILE__), URI.open(__FILE__, &:read)
  stub.remove_method(:open)
end
