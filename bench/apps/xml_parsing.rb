# The rexml gem, from the folder that CRuby loads it from.
require "rexml/document"

books = Array.new(2500) do |i|
  %(<book id="b#{i}" year="#{1900 + i % 120}"><title>Title &amp; #{i}</title><price>#{i % 40}.50</price><!-- note --></book>\n)
end
document = REXML::Document.new("<?xml version=\"1.0\"?>\n<shelf>#{books.join}</shelf>")
recent = document.root.elements.select { |book| book.attributes["year"].to_i > 1990 }
puts recent.size, recent.sum { |book| book.elements["price"].text.to_f }, document.to_s.size
