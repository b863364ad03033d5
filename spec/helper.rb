# What the specs share. A failed assertion raises, which ends the file with a backtrace.

class AssertionFailed < Exception; end # rubocop:disable Lint/InheritException

# The names of behaviours that an emulator can't show, one to a line. `bin/spec-aarch64` sets it.
SPECS_LEFT_OUT = ENV.fetch("SPECS_LEFT_OUT", "").lines(chomp: true).freeze

# Names a behaviour, and fails unless the block asserts something about it.
def spec(name)
  return if SPECS_LEFT_OUT.include?(name)

  before = $assertions
  yield
  raise AssertionFailed, "nothing was asserted for: #{name}" if $assertions == before
end

$assertions = 0

def assert(truth, message = "expected a true value, got #{truth.inspect}")
  $assertions += 1
  raise AssertionFailed, message unless truth
end

def refute(truth)
  assert !truth, "expected a false value, got #{truth.inspect}"
end

def assert_equal(expected, actual)
  same = expected == actual && expected.class == actual.class
  assert same, same ? "" : "expected #{expected.inspect}, got #{actual.inspect}"
end

# Returns the exception. `message` is a String or a Regexp.
def assert_raises(exception_class, message = nil)
  yield
rescue exception_class => e
  assert message.nil? || message === e.message, "expected the message #{message.inspect}, got #{e.message.inspect}"
  e
else
  assert false, "expected #{exception_class}, but nothing was raised"
end
