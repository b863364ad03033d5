# Times the libraries that a web application leans on. Prints the processor seconds of each job, to compare across Rubies.
%w[base64 cgi/escape erb logger stringio tsort uri].each { |library| require library }

TEXT = "Tom & Jerry's <b>\"café\"</b> opens at 9, and serves tea, toast and 100% fresh juice. ".freeze
FORM = { "q" => "ruby interpreter", "page" => 2, "tags" => %w[a b c], "note" => TEXT }.freeze
PAGE = "<h1><%= title %></h1>\n<% rows.each do |row| -%>\n  <li><%= ERB::Util.h(row) %></li>\n<% end -%>\n".freeze

def job(name, rounds, &work)
  start = Process.clock_gettime(Process::CLOCK_PROCESS_CPUTIME_ID)
  rounds.times(&work)
  puts format("%-16s %.4f s", name, Process.clock_gettime(Process::CLOCK_PROCESS_CPUTIME_ID) - start)
end

base = URI("https://shop.test/a/b/c")
view = ERB.new(PAGE, trim_mode: "-").def_class(Object, "render(title, rows)").new
logger = Logger.new(StringIO.new, level: :info)
needs = Array.new(1_000) { |node| [node / 2, node / 3].uniq - [node] }

job("uri parse", 30_000) { |n| URI("https://ann@shop.test:8080/items/#{n}?sort=price&page=2#top").to_s }
job("uri join", 15_000) { |n| base.merge("../images/#{n}.png").to_s }
job("forms", 5_000) { URI.decode_www_form(URI.encode_www_form(FORM)) }
job("html escaping", 150_000) { CGI.unescapeHTML(CGI.escapeHTML(TEXT)) }
job("url escaping", 100_000) { CGI.unescape(CGI.escape(TEXT)) }
job("erb compile", 1_000) { ERB.new(PAGE * 3, trim_mode: "-") }
job("erb render", 10_000) { view.render("Menu", [TEXT] * 20) }
job("logger", 30_000) { |n| logger.info("request #{n}") && logger.debug("hidden") }
job("base64", 50_000) { Base64.urlsafe_decode64(Base64.urlsafe_encode64(TEXT, padding: false)) }
job("tsort", 100) { TSort.tsort(needs.method(:each_index), ->(node, &visit) { needs[node].each(&visit) }) }
