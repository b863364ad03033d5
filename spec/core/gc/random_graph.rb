# Mutates a graph of objects beside a model of it, which is made of Integers alone.
class RandomGraph
  WIDTH = 70 # Wide enough for Arrays and Hashes to be remembered by cards.
  Record = Struct.new(:number, *Array.new(3) { |index| :"edge#{index}" })

  class Plain
    def [](index) = instance_variable_get(:"@v#{index}")

    def []=(index, value)
      instance_variable_set(:"@v#{index}", value)
    end
  end

  # Each holds a node's number at index 0 and its edges after that.
  KINDS = [[-> { [] }, WIDTH], [-> { {} }, WIDTH], [-> { Record.new }, 4], [-> { Plain.new }, 12]].freeze

  def initialize(seed)
    @random = Random.new(seed)
    @model = []
    @roots = Array.new(4) { new_node }
  end

  def mutate
    node = walk
    index = 1 + @random.rand(KINDS[node[0] % KINDS.size][1] - 1)
    target = case @random.rand(10) when 0 then nil when 1..3 then walk else new_node end
    node[index] = target
    @model[node[0]][index] = target && target[0]
  end

  # The numbers of the reachable nodes whose edges differ from the model's.
  def differences
    seen, waiting = {}, @roots.dup
    while (node = waiting.pop)
      next if seen.key?(node[0])
      edges = @model[node[0]]
      seen[node[0]] = edges.all? { |index, number| node[index]&.[](0) == number }
      waiting.concat(edges.keys.filter_map { |index| node[index] })
    end
    seen.reject { |_, agrees| agrees }.keys
  end

  private

  def new_node
    node = KINDS[@model.size % KINDS.size][0].call
    node[0] = @model.size
    @model << {}
    node
  end

  def walk
    node = @roots[@random.rand(@roots.size)]
    @random.rand(8).times do
      index = @model[node[0]].keys.sample(random: @random)
      node = (index && node[index]) || node
    end
    node
  end
end
