require_relative "../helper"
require "erb"

def render(template, mode = nil) = ERB.new(template, trim_mode: mode).result

spec "tags run code, insert values, comment and quote" do
  assert_equal "1,2, <% %> \#{x} \u00E9", render("<% [1, 2].each do |n| %><%= n %>,<% end %><%# no %> <%% <%= '%%>' %> \#{x} \u00E9")
end

spec "each trim mode removes its own line ends" do
  template = "<% 1 %>\na<% 2 %>\r\nb"
  assert_equal ["\na\r\nb", "ab", "a\nb"], [nil, ">", "<>"].map { render(template, _1) }
  assert_equal "a \nb", render("  <%- 1 -%>\r\na <%- 2 %>\nb", "-")
  assert_equal "%3\n", render("% n = 3\n%%<%= n %>\n", "%")
end

spec "code stays on its line of the template" do
  [nil, ">", "<>", "-", "%-"].each do |mode|
    assert_equal "6", render("a\n<% 1\n%>\n<%# b\n%>\n<%= __LINE__ %>", mode)[-1]
  end
  template = ERB.new("\n<% raise 'here' %>")
  template.location = ["page.erb", 10]
  assert assert_raises(RuntimeError) { template.result }.backtrace[0].start_with?("page.erb:12")
end

spec "result_with_hash leaves the main script's variables alone" do
  TOPLEVEL_BINDING.local_variable_set(:title, "outer")
  assert_equal "inner", ERB.new("<%= title %>").result_with_hash(title: "inner")
  assert_equal "outer", render("<%= title %>")
end

spec "the result has the template's encoding" do
  assert_equal "\xE9".dup.force_encoding("ISO-8859-1"), render("\u00E9".encode("ISO-8859-1"))
  assert_equal Encoding::EUC_JP, render("<%# coding: EUC-JP %>a").encoding
end

spec "a template becomes a method" do
  assert_equal "hi Ann", ERB.new("hi <%= name %>").def_class(Object, "greet(name)").new.greet("Ann")
end

spec "the compiler writes the commands that it is given" do
  compiler = ERB::Compiler.new(nil)
  compiler.pre_cmd = ["parts = []"]
  compiler.put_cmd = compiler.insert_cmd = "parts.push"
  compiler.post_cmd = ["parts"]
  assert_equal %w[a 2], binding.eval(compiler.compile("a<%= 1 + 1 %>").first)
end

spec "an ERB that was not initialized does not run" do
  forged = ERB.allocate.tap { _1.instance_variable_set(:@src, "1") }
  assert_raises(ArgumentError) { forged.result }
end

spec "Util escapes anything's to_s" do
  assert_equal ["&lt;a b=&quot;&#39;&amp;&quot;&gt;", "", "a%20%2F~"], [ERB::Util.h(%(<a b="'&">)), ERB::Util.h(nil), ERB::Util.u(:"a /~")]
end
