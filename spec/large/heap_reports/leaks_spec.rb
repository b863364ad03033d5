# Leaks of the usual kinds lead their reports, with the variable that holds each.
require_relative "reports"

LEAKS = {
  "a memo" => [<<~'RUBY', /\AWIKI > @pages\z/, "2,000 × Page"],
    Page = Struct.new(:html)
    class Wiki
      def page(name) = (@pages ||= {})[name] ||= Page.new(name * 200)
    end
    WIKI = Wiki.new
    2000.times { WIKI.page("page #{it}") }
  RUBY
  "a list of listeners" => [<<~RUBY, /\ABus > @listeners > \[:saved\]\z/, "2,000 × View"],
    module Bus
      @listeners = { saved: [], closed: [] }
      def self.on(event, listener) = @listeners[event] << listener
    end
    class View
      def initialize = (@html = "x" * 2000; Bus.on(:saved, self))
    end
    2000.times { View.new }
  RUBY
  "a closure" => [<<~RUBY, /\A\$cleanups\z/, "captured body: "],
    $cleanups = []
    def handle(number, body) = $cleanups << -> { number }
    2000.times { handle(it, "x" * 2000) }
  RUBY
  "a thread-local" => [<<~RUBY, /\[:audit\]\z/, "2,000 × String"],
    done = Queue.new
    4.times { Thread.new { 500.times { (Thread.current[:audit] ||= []) << "x" * 2000 }; done << 1; sleep } }
    4.times { done.pop }
  RUBY
  "small slices of large strings" => [<<~RUBY, /\APREVIEWS\z/, "100 × String"],
    PREVIEWS = []
    50.times { ("x" * 100_000).then { PREVIEWS << it[0, 8000] << it[-8000..] } }
  RUBY
  "classes made at run time" => [<<~'RUBY', /\ARule > @all\z/, "2,000 × Class"],
    class Rule
      @all = []
      def self.inherited(rule) = Rule.instance_variable_get(:@all) << rule
    end
    2000.times { |number| Class.new(Rule) { class_eval "def weight = #{number}" } }
  RUBY
}.freeze

LEAKS.each do |kind, (script, path, contents)|
  spec "#{kind} is the first row, in a report and in a dump" do
    live = report_of("-e", script, "-e", dumping("leak.json"))
    [live, report_of("--heap-analyze", scratch("leak.json"))].each do |report|
      row = report["holders"][0]
      assert paths([row])[0].match?(path), "#{kind}: #{row}"
      assert row["contents"].any? { it.start_with?(contents) }, "#{kind}: #{row}"
      assert row["bytes"] > 2 * MB, "#{kind}: #{row}"
    end
  end
end

spec "a slice is said to keep its buffer" do
  row = report_of("-e", LEAKS["small slices of large strings"][0])["holders"][0]
  assert_equal ["100 × String (one is 7.8 KB, but keeps a buffer of 97.7 KB)"], row["contents"]
end

spec "a list or a tree is one row, at its start" do
  report = report_of("-e", <<~RUBY)
    Link = Struct.new(:next)
    200_000.times { $list = Link.new($list) }
    def tree(depth) = depth.zero? ? [] : [tree(depth - 1), tree(depth - 1)]
    $tree = tree(15)
  RUBY
  assert_equal %w[$list $tree], paths(report["holders"]).first(2)
  assert_equal "200,000 × Link, linked together", report["holders"][0]["object"]
end

spec "classes that are given names grow as one row" do
  report = report_of("--heap-report-on", "USR2", "-e", <<~'RUBY')
    2.times do |round|
      500.times { Object.const_set("Model#{round}_#{it}", Class.new { def save = true }) }
      Process.kill(:USR2, $$)
    end
  RUBY
  assert paths(report["growth"])[0].start_with?("Model"), report["growth"].inspect
end

spec "a library's classes are one row of code" do
  script = '400.times { Object.const_set("Lexer" + it.to_s, Class.new { def lex = 1 }) }'
  assert_equal "(code)", paths(report_of("-e", script)["holders"])[0]
end

spec "what two variables hold is counted once, and the other is named" do
  report = report_of("-e", 'ALL = Array.new(4000) { "x" * 1000 }; def again = ALL.map { it }; copy = again')
  row = report["holders"][0]
  assert_equal [["ALL"], ["local copy in <main>"], 4000 * 1040], row.values_at("path", "otherPath", "sharedBytes")
  assert report["bytes"] < 5 * MB
end

spec "a leak in a server under load is found with two signals" do
  server = <<~'RUBY'
    require "socket"
    CATALOG = Array.new(8000) { "c" * 1000 }
    class Sessions
      def initialize = @seen = {}
      def call(user) = @seen[user] = { agent: "z" * 2000 }
    end
    APP = Sessions.new
    listener = TCPServer.new("127.0.0.1", 0)
    warn listener.addr[1]
    loop { Thread.new(listener.accept) { |client| client.each_line { APP.call(it); client.puts("ok") } } }
  RUBY
  require "socket"
  Open3.popen3(RbConfig.ruby, "--heap-report", scratch("server.json"), "--heap-report-on", "USR2", "-e", server) do |_, _, errors, process|
    clients = Array.new(3, Integer(errors.gets)).map { TCPSocket.new("127.0.0.1", it) }
    2.times do |round|
      clients.each_with_index { |client, number| 100.times { client.puts("#{round} #{number} #{it}") || client.gets } }
      Process.kill(:USR2, process.pid)
      assert errors.gets.include?("at signal #{round + 1}")
    end
  ensure
    Process.kill(:TERM, process.pid)
  end
  growth = JSON.parse(File.read(scratch("server.json")))["growth"][0]
  assert_equal [%w[APP @seen], "+300 × Hash"], [growth["path"], growth["contents"][0]]
end
