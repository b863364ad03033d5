# Stubs the public methods of each core class in turn, and runs every example of every class meanwhile. Each must
# still give its result, and no core method may reach a stub unless CRuby's would.
require_relative "../core_methods"

METHODS = CoreMethods.all.group_by(&:first).transform_values { |pairs| pairs.map(&:last) }
LABELS = CoreMethods.all.to_h { |pair| [CoreMethods.label(*pair), true] }
Dir["#{__dir__}/../core/*/methods_spec.rb"].grep_v(/ractor/).each { |path| require path }

# The messages that CRuby's own methods send, so that a program can take part.
PROTOCOLS = %i[
  each each_entry size succ call <=> == === eql? hash coerce inspect to_s to_str to_a to_ary to_int to_i to_f to_r to_hash to_io
  to_path to_proc respond_to? exception message backtrace set_backtrace write new allocate dig default close closed? cause
].freeze

# Calls that CRuby makes too, whatever their names.
EXPECTED = Regexp.union(
  /\AEnumerator(#each|::Lazy#\w+) |#each calls Integer#\+/, # the method that it was given
  /\A(Numeric|Complex)#|rationalize calls|calls Rational#-/, # what a kind of number defines, or `coerce` leads to
  /\A(Array|Hash|Range|Set)#(each|each_with_index|collect_concat) calls Enumerable#/, # the program's own call, passed on by a shortcut
  /\AARGF.class#|calls Thread::Mutex#sleep/ # to an object that the program chose
)

# These look at their caller's frame or keywords, so a stub around one changes what it does.
NEED_THEIR_CALLER = %i[
  __send__ send __method__ __callee__ __dir__ binding block_given? local_variables caller caller_locations each_caller_location
  eval lambda proc raise fail require_relative refine used_refinements last_match =~ private public protected module_function
  const_set ruby2_keywords_hash?
].freeze

Kernel.alias_method :unstubbed_caller_locations, :caller_locations

$reached = []
$is_noting = false

NOTE_CALLER = lambda do |label|
  return if $is_noting

  $is_noting = true
  place = unstubbed_caller_locations(2, 1)[0]
  $reached << "#{place.label} calls #{label}" if place && LABELS[place.label] && !place.path.start_with?("<internal:")
  $is_noting = false
end

def stub(owner, name)
  label, saved = CoreMethods.label(owner, name), :"unstubbed #{name}"
  owner.alias_method(saved, name)
  body = proc do |*arguments, &block|
    ::Object::NOTE_CALLER.call(label)
    __send__(saved, *arguments, &block)
  end
  owner.define_method(name, &body.ruby2_keywords)
end

def calls_to_stubs_of(owner, names, examples)
  $is_noting = true
  names.each { |name| stub(owner, name) }
  $is_noting = false
  examples.each { |example| example.call } # rubocop:disable Style/SymbolProc -- `each` would be what calls `call`
  $is_noting = true
  $reached.slice!(0..).uniq
ensure
  names.each do |name|
    owner.alias_method(name, :"unstubbed #{name}")
    owner.remove_method(:"unstubbed #{name}")
  end
end

spec "a core method that calls a stub is found out" do
  assert_equal ["Enumerable#each_entry calls Array#each"], calls_to_stubs_of(Array, [:each], [-> { [1].each_entry { |n| n } }])
end

spec "no core method is disturbed by a stub of another" do
  $VERBOSE = nil
  reached = METHODS.flat_map do |owner, names|
    next [] if owner.frozen? || (Class === owner && owner.name == "Ractor::MovedObject")

    calls_to_stubs_of(owner, names - PROTOCOLS - NEED_THEIR_CALLER, $examples)
  end
  assert_equal [], reached.grep_v(EXPECTED)
end
