# Whatever a script grows is collected, or counts toward the heap limit. And --timeout stops whatever it does.
require_relative "../helper"
require "open3"
require "rbconfig"

LIMIT_MEGABYTES = 12
MOST_KILOBYTES = (LIMIT_MEGABYTES * 3 / 2 + 16) * 1024

def balas(*arguments) = Open3.capture3(RbConfig.ruby, *arguments)

# Runs `step` until memory runs out, or `rounds` times. Answers which it was, and the peak of resident memory.
def grow(step, rounds)
  output, errors, = balas("--max-heap", "#{LIMIT_MEGABYTES}M", "--timeout", "60", "-e", <<~RUBY)
    random = Random.new(1)
    names = Array.new(20) { :"@v\#{it}" }
    kept = []
    begin
      #{rounds}.times { |i| #{step} }
      outcome = "finished"
    rescue NoMemoryError => error
      outcome = error.class
    end
    GC.heap_limit = nil
    puts outcome, File.read("/proc/self/status")[/VmHWM:\\s+(\\d+)/, 1]
  RUBY
  outcome, kilobytes = output.split
  [outcome || errors, kilobytes.to_i]
end

# rubocop:disable Lint/InterpolationCheck -- these are source code
COUNTED = {
  "Objects" => "kept << Object.new",
  "Strings" => "kept << 'x' * random.rand(3000)",
  "one String" => "(kept[0] ||= +'') << 'x' * 1000",
  "Arrays" => "kept << Array.new(random.rand(300))",
  "a Hash" => "(kept[0] ||= {})[i] = i",
  "a Set" => "(kept[0] ||= Set.new) << i",
  "Integers" => "kept << (1 << random.rand(20_000))",
  "Symbols" => 'kept << :"s#{i}"',
  "Symbols in source" => 'eval ":s#{i}#{"x" * 300}"',
  "code" => 'kept << eval("proc { #{i} + kept.size }")',
  "Regexps" => 'kept << /a#{i}[b-y]+(c|d)*/',
  "Bindings" => "kept << binding",
  "classes" => "kept << Class.new",
  "singleton classes" => "kept << Object.new.extend(Comparable)",
  "methods" => 'Comparable.define_method("m#{i}") { i }',
  "constants" => 'Comparable.const_set("C#{i}", i)',
  "copies of constants" => "kept << Errno.dup",
  "class variables" => 'Comparable.class_variable_set("@@v#{i}", i)',
  "global variables" => 'eval "$g#{i} = 1"',
  "instance variables" => 'instance_variable_set("@v#{i}", i)',
  "variables of Strings" => "kept << (+'').tap { it.instance_variable_set(:@v, i) }",
  "object ids" => "kept << Object.new.tap(&:object_id)",
  "interned Strings" => 'kept << -"s#{i}"',
  "weak references" => "(kept[0] ||= ObjectSpace::WeakMap.new)[i] = i",
  "finalizers" => "ObjectSpace.define_finalizer(kept.push(Object.new).last, $finalizer ||= proc {})",
  "exit handlers" => "at_exit {}",
  "exceptions" => "kept << (raise 'x' rescue $!)",
  "Fibers" => "kept << Fiber.new { Fiber.yield }.tap(&:resume)",
  "Threads" => "kept << Thread.new { sleep }",
  "a Queue" => "(kept[0] ||= Queue.new) << i",
  "suspended substitutions" => "kept << ($text ||= 'a' * 100_000 + 'xx').gsub(/x/).tap(&:next)",
  "searched Regexps" => 'kept << /[ab]*a[ab]{12}c#{i}/.tap { it.match?($text ||= Array.new(20_000) { "ab"[random.rand(2)] }.join) }',
  "matches" => 'kept << "abc#{i}".match(/(a)(b)(c)(\d+)/)',
  "parts of Arrays" => "kept << Array.new(3000, 1)[1, 2000]",
  "refinements" => "kept << Module.new { refine(String) { def a = 1 } }",
  "autoloads" => 'Object.autoload("A#{i}", "x")',
  "loaded features" => '$LOADED_FEATURES << "/x/#{i}.rb"; require "set" if i % 5000 == 0',
  "variables of a Thread" => 'Thread.current[:"k#{i}"] = i',
  "values of an environment variable" => 'ENV["GROWN"] = "#{i}#{"x" * 5000}"',
  "formatted times" => 'Time.at(0).strftime("%8000c" * 20_000)',
  "generators" => "kept << Random.new(i)",
  "compressors" => "require 'zlib'; kept << (Zlib::Deflate.new << 'a')",
  "digests" => "require 'digest'; kept << Digest::SHA512.new",
  "BigDecimals" => "require 'bigdecimal'; kept << BigDecimal(7)**900",
  "ports" => "kept << Ractor::Port.new",
  "unread Integers" => "(kept[0] ||= Ractor::Port.new) << i",
  "unread Strings" => "(kept[0] ||= Ractor::Port.new) << 'x' * random.rand(3000)",
  "unread long Integers" => "(kept[0] ||= Ractor::Port.new) << (1 << 50_000)",
  "another Ractor's mailbox" => "(kept[0] ||= Ractor.new { sleep }) << [i, 'x']",
  "Ractors" => "kept << Ractor.new { sleep }"
}.freeze

COLLECTED = {
  "orders of variables" => ["o = Object.new; names.shuffle(random:).each { o.instance_variable_set(it, i) }", 30_000],
  "names of variables" => ['Object.new.instance_variable_set("@v#{i}#{"x" * 500}", i)', 60_000],
  "messages that are read" => ["(kept[0] ||= Ractor::Port.new).send('x' * 10_000).receive", 6000],
  "messages in abandoned ports" => ["Ractor::Port.new << 'x' * 10_000", 6000],
  "abandoned substitutions" => ["($text ||= 'a' * 200_000 + 'x').gsub(/x/).next", 300],
  "repeated values of an environment variable" => ["ENV['GROWN'] = 'x' * (5000 + i % 9)", 6000],
  "abandoned sorts" => ["Fiber.new { ($list ||= [0] * 50_000).sort { Fiber.yield } }.resume", 300]
}.freeze
# rubocop:enable Lint/InterpolationCheck

if File.exist?("/proc/self/status")
  expectations = COUNTED.transform_values { [it, 100_000_000, "NoMemoryError"] }
  expectations.merge(COLLECTED.transform_values { [*it, "finished"] }).each do |name, (step, rounds, expected)|
    spec "#{name} can't take a process far past its heap limit" do
      outcome, kilobytes = grow(step, rounds)
      assert_equal [name, expected], [name, outcome]
      assert kilobytes < MOST_KILOBYTES, "#{name}: #{kilobytes} KB were resident"
    end
  end
end

spec "a program that keeps rescuing NoMemoryError ends with a message" do
  [1000, 100_000].each do |size|
    script = "puts :begun; all = []; begin; loop { all << 'x' * #{size} }; rescue NoMemoryError; retry; end"
    output, errors, status = balas("--max-heap", "8M", "--timeout", "60", "-e", script)
    assert_equal ["begun\n", 1], [output, status.exitstatus]
    assert errors.match?(/failed to allocate memory.* \(NoMemoryError\)/), errors
  end
end

spec "a program that lets go of what filled the heap may rescue NoMemoryError without end" do
  script = "def hoard = [].then { |all| loop { all << 'x' * 100_000 } }
            p 50.times.count { begin; hoard; rescue NoMemoryError; true; end }"
  assert_equal "50\n", balas("--max-heap", "6M", "-e", script)[0]
end

spec "--timeout ends a long native step, and keeps what was printed" do
  ["7**(10**9)", "(1 << 400_000_000).to_s", "trap(:ALRM, 'IGNORE'); 3.pow(1 << 9_000_000, 7**90_000)"].each do |step|
    output, errors, status = balas("--timeout", "0.5", "-e", "puts :begun; #{step}; puts :finished")
    assert_equal ["begun\n", "balas: the time limit ran out (--timeout)\n", 124], [output, errors, status.exitstatus]
  end
end

spec "hash codes differ between processes, and agree between Ractors" do
  script = "def codes = ['key', 12_345, 1.5, 2**70, [1, :key], :key].map(&:hash)
            puts codes == Ractor.new { codes }.value, codes"
  first, second = Array.new(2) { balas("-e", script)[0].split }
  assert_equal ["true"], first & second
  assert_equal 7, first.size
end
