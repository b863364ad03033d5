require_relative "../helper"

class Page
  TITLE = "page"
  @@count = 1 # rubocop:disable Style/ClassVars

  def self.title = TITLE
  def values = [TITLE, @@count]

  class << self
    def heading = TITLE
  end
end

class Renderer
  TITLE = "renderer"
  OWN = "own"

  def render(page, name) = page.instance_eval(name)
end

spec "instance_eval of a String looks in the receiver's class before the caller's" do
  assert_equal(%w[page own], %w[TITLE OWN].map { |name| Renderer.new.render(Page.new, name) })
end

spec "the methods of a copied class see the copy's constants and variables" do
  assert_equal ["page", 1], Page.new.values
  copy = Page.dup
  copy.__send__(:remove_const, :TITLE)
  copy.const_set(:TITLE, "copy")
  copy.class_variable_set(:@@count, 2)
  assert_equal [["copy", 2], "copy", "copy"], [copy.new.values, copy.title, copy.heading]
  assert_equal [["page", 1], "page"], [Page.new.values, Page.title]
end

spec "threads that share a lambda each have their own $1" do
  digit = ->(text) { text =~ /(\d)/ && Thread.pass.then { $1 } }
  assert_equal %w[1 2], %w[a1 b2].map { |text| Thread.new { digit.call(text) } }.map(&:value)
end

spec "a missing constant is named as its class names itself" do
  named = Module.new { def self.name = "Chosen" }
  assert_raises(NameError, "uninitialized constant Chosen::Missing") { named::Missing }
end

spec "a singleton class of a singleton class is an instance of Class's at that level" do
  assert Page.singleton_class.singleton_class.is_a?(Class.singleton_class.singleton_class)
end

using(Module.new { refine(Integer) { def double = self * 2 } })

spec "defined? sees a refined method" do
  assert_equal "method", defined?(1.double)
end

spec "a curly quote may be inside a name" do
  assert_equal 1, eval("def don\u2019t = 1; don\u2019t", binding, __FILE__, __LINE__)
end

spec "a body may follow the name of a class or a module on the same line" do
  host = Module.new
  host.module_eval "module Rules include Comparable end; class Rules::Pair def size = 2 end; module Limit MOST = 3 end"
  assert host::Rules.include?(Comparable)
  assert_equal [2, 3], [host::Rules::Pair.new.size, host::Limit::MOST]
  assert_equal [[1], :a], host.module_eval("[module Rules [1] end, module Rules :a end]")
  assert_equal host::Rules::Pair, host.module_eval("class Triple < Rules::Pair; superclass end")
end

spec "`private` without arguments warns only in a method's own frame" do
  warnings = []
  original = $stderr
  $stderr = Object.new.tap { |sink| sink.define_singleton_method(:write) { |text| warnings << text } }
  host = Class.new do
    def self.indirectly = [binding.eval("private"), tap { private }]
    def self.directly = private
  end
  host.indirectly
  assert_equal [], warnings
  host.directly
  assert warnings.join.include?("calling private without arguments")
ensure
  $stderr = original
end

spec "a name in Shift_JIS may have a character that ends in punctuation" do
  source = "\x95\x5C\x87]a = 2; { \x95\x5C: \x95\x5C\x87]a }".dup.force_encoding("Windows-31J")
  assert_equal({ "\x95\x5C".dup.force_encoding("Windows-31J").to_sym => 2 }, eval(source))
end

spec "a missing constant's owner is named by inspect if it has no name" do
  owner = Module.new { def self.name = nil; def self.inspect = "<owner>" }
  assert_raises(NameError, "uninitialized constant <owner>::Missing") { owner::Missing }
end

spec "a return that is evaluated in a block can't leave a file" do
  assert_raises(LocalJumpError) { eval("return", binding, __FILE__, __LINE__) }
end
