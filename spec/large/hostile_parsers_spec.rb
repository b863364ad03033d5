# A quick, seeded relative of `fuzz/run`. Each parser gets its valid inputs with a few bytes changed.
require_relative "../helper"
require_relative "../hostile/parsers"

GC.heap_limit = 64 << 20
$VERBOSE = nil

def mutated(seeds, random)
  input = seeds.sample(random: random).dup
  random.rand(1..3).times do
    replacement = [random.bytes(1), "", "9" * random.rand(12), seeds.sample(random: random)[random.rand(20), 8].to_s]
    input[random.rand(input.size + 1), random.rand(3)] = replacement.sample(random: random)
  end
  input
end

PARSERS.each_key do |name|
  spec "the #{name} parser accepts some damaged inputs, and refuses the others with an error" do
    seeds, random = seeds_for(name), Random.new(1)
    accepted = 2000.times.count do
      PARSERS[name].call(mutated(seeds, random))
    rescue NoMethodError
      raise
    rescue StandardError, SyntaxError, NoMemoryError
      false
    end
    assert accepted > 10, "#{name}: only #{accepted} were accepted"
  end
end
