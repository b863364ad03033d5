# What the programs that `apart.rb` runs can use.

autoload :JSON, "json"
autoload :Date, "date"
autoload :StringIO, "stringio"
autoload :StringScanner, "strscan"
Thread.report_on_exception = false

MILLION = 1_000_000
# A String of this many bytes fits in the heap, but ten of them don't.
MUCH = GC.heap_limit / 4

Link = Struct.new(:rest)
Box = Data.define(:content)

class Holder
  def initialize(content) = @content = content
end

def outcome_of(program)
  eval(program, TOPLEVEL_BINDING).inspect # rubocop:disable Security/Eval
rescue Exception => e # rubocop:disable Lint/RescueException
  e.class.name
end

# Wraps nil in the block's object a million times.
def deep
  inner = nil
  MILLION.times { inner = yield inner }
  inner
end

def nested(before, middle, after, depth) = "#{before * depth}#{middle}#{after * depth}"

# Runs the block with as little stack left as lets it finish.
def at_stack_end(&block)
  [1].each { return at_stack_end(&block) } # rubocop:disable Lint/UnreachableLoop
rescue SystemStackError
  yield
end

def in_fiber(&block) = Fiber.new(&block).resume
