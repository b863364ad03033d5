# A template renderer: parses Mustache-like text once, and renders a page many times.
module Template
  ESCAPES = { "&" => "&amp;", "<" => "&lt;", ">" => "&gt;", '"' => "&quot;" }.freeze

  Text = Struct.new(:text) do
    def render(_context, out) = out << text
  end

  Variable = Struct.new(:name) do
    def render(context, out) = out << context[name].to_s.gsub(/[&<>"]/, ESCAPES)
  end

  Section = Struct.new(:name, :children) do
    def render(context, out)
      case (value = context[name])
      when Array then value.each { |item| render_children(Context.new(item, context), out) }
      when Hash then render_children(Context.new(value, context), out)
      else render_children(context, out) if value
      end
    end

    def render_children(context, out) = children.each { |child| child.render(context, out) }
  end

  class Context
    def initialize(values, parent = nil)
      @values = values
      @parent = parent
    end

    def [](name) = @values.fetch(name) { @parent && @parent[name] }
  end

  def self.parse(source)
    open = [Section.new(:page, [])]
    source.split(/(\{\{.*?\}\})/).each do |piece|
      case piece
      when /\A\{\{#(\w+)/ then open << Section.new($1.to_sym, []).tap { |section| open.last.children << section }
      when %r{\A\{\{/} then open.pop
      when /\A\{\{(\w+)/ then open.last.children << Variable.new($1.to_sym)
      else open.last.children << Text.new(piece)
      end
    end
    open.first
  end
end

page = Template.parse(<<~HTML)
  <h1>{{shop}}</h1>
  <ul>{{#products}}
    <li id="{{id}}">{{name}} at {{price}} {{currency}}{{#on_sale}} <b>on sale</b>{{/on_sale}}
      {{#tags}}<i>{{label}}</i>{{/tags}}
    </li>{{/products}}
  </ul>
HTML
products = (1..40).map do |id|
  tags = %w[new <hot> tools].take(id % 4).map { |label| { label: } }
  { id:, name: "Nuts & bolts, size #{id}", price: id * 1.25, on_sale: id.odd?, tags: }
end
context = Template::Context.new({ page: true, shop: "The \"Corner\" Shop", currency: "EUR", products: })
puts(Array.new(2500) { page.render(context, out = +"").then { out.bytesize } }.sum)
