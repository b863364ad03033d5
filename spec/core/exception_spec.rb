require_relative "../helper"

def raised
  yield
rescue StandardError => e
  e
end

spec "raise takes a class with keywords, a backtrace and a cause" do
  klass = Class.new(StandardError) { def initialize(code:) = super("code #{code}") }
  cause = KeyError.new
  error = raised { raise klass, code: 4 }
  assert_equal "code 4", error.message
  error = raised { raise IOError, "late", cause: }
  assert_equal ["late", cause], [error.message, error.cause]
  assert_equal ["there"], raised { raise IOError, "a", "there" }.backtrace
  assert_raises(ArgumentError, "circular causes") { raise cause, cause: error }
  assert_raises(TypeError, "exception class/object expected") { raise 1 }
end

spec "full_message shows the causes, in either order" do
  cause = raised { raise IOError, "one\ntwo", ["b.rb:2"] }
  error = raised { raise TypeError, "outer", ["a.rb:1", "a.rb:9"], cause: }
  assert_equal "a.rb:1: outer (TypeError)\n\tfrom a.rb:9\nb.rb:2: one (IOError)\ntwo\n", error.full_message(highlight: false)
  assert_equal "Traceback (most recent call last):\nb.rb:2: one (IOError)\ntwo\n\t    1: from a.rb:9\na.rb:1: outer (TypeError)\n",
               error.full_message(highlight: false, order: :bottom)
  assert_equal "\e[1mone (\e[1;4mIOError\e[m\e[1m)\e[m\n\e[1mtwo\e[m", cause.detailed_message(highlight: true)
end

spec "a backtrace names native methods at their caller's line" do
  place = raised { Integer.sqrt(-1) }.backtrace_locations.first
  assert_equal ["Integer.sqrt", "sqrt", __LINE__ - 1], [place.label, place.base_label, place.lineno]
end

def misspell_variable(counter = 0) = counter + countr

spec "misspelt names get suggestions, outside the message" do
  assert_equal "undefined method 'upcaes' for an instance of String", raised { "".upcaes }.message
  assert_equal "Did you mean?  upcase", raised { "".upcaes }.detailed_message(error_highlight: false).lines(chomp: true)[1]
  assert raised { misspell_variable }.detailed_message(error_highlight: false).include?("Did you mean?  counter")
  assert raised { Strng }.detailed_message(error_highlight: false).include?("Did you mean?  String")
  assert raised { { color: 1 }.fetch(:colour) }.detailed_message(error_highlight: false).end_with?("Did you mean?  :color")
  refute raised { "".zzzqqq }.detailed_message(error_highlight: false).include?("Did you mean?")
end

spec "raise gives the backtrace to an overridden set_backtrace" do
  shortening = Class.new(StandardError) { def set_backtrace(lines) = super(lines.first(1)) }
  assert_equal 1, assert_raises(shortening) { raise shortening }.backtrace.size
end

spec "a report shows the backtrace that an exception gives for itself" do
  wrapper = Class.new(StandardError) { def backtrace = ["page.erb:3", "layout.erb:1"] }
  error = assert_raises(wrapper) { raise wrapper, "bad" }
  assert error.full_message(highlight: false).match?(/\Apage.erb:3: bad.*\n\tfrom layout.erb:1\n\z/)
end

spec "an error about a name or a key has its corrections" do
  error = assert_raises(KeyError) { { colour: 1 }.fetch(:color) }
  assert_equal [[":colour"], "key not found: :color"], [error.corrections, error.original_message]
  assert_equal [:upcase], assert_raises(NameError) { :a.upcse }.corrections
end
