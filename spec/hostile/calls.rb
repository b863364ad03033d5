# Calls builtin methods with the values of `awkward.rb`. `tests/every_method.rs` runs it, and looks for panics.

# Those that are about files, processes or signals, and the internal ones.
LEFT_OUT = /\A(IO|File|FileTest|Dir|Process|Signal|ARGF|Pathname|Errno|Gem|RbConfig|Primitive|Mischief|\w*Trickster|Collection|Calls)\b/
# These only wait, or lift the limit that keeps the test small.
METHODS_LEFT_OUT = %i[sleep heap_limit=].freeze

# The name of each class or module, whether the method is a singleton method, and the method's name.
def every_method
  Object.constants.each { |name| Object.const_get(name) }
  owners = ObjectSpace.each_object(Module).select { |owner| owner.name&.match?(/\A[A-Z]\w*(::[A-Z]\w*)*\z/) }
  owners.reject { |owner| LEFT_OUT.match?(owner.name) }.sort_by(&:name).flat_map do |owner|
    [owner, owner.singleton_class].flat_map do |table|
      names = table.instance_methods(false) + table.private_instance_methods(false) - METHODS_LEFT_OUT
      names.sort.map { |name| [owner.name, table != owner, name.to_s] }
    end
  end
end

# A series of calls to one method. It prefers small changes to calls that got past the method's type checks.
class Calls
  Recipe = Struct.new(:receiver, :arguments, :keyword, :block)
  BLOCKS = [nil, nil, proc { |value| Mischief.strike { value } }, proc { Mischief.strike { +"fresh" } },
            proc { Mischief.strike { [+"a", 1] } }, proc { Mischief.strike { -1 } }, proc { Mischief.strike { nil } }].freeze

  def initialize(owner_name, is_singleton, name, seed)
    owner = owner_name.split("::").reduce(Object) { |outer, inner| outer.module_eval(inner) }
    @method = (is_singleton ? owner.singleton_class : owner).instance_method(name)
    @random = Random.new(seed + "#{owner_name}#{name}".sum)
    Mischief.prepare(@random, []) {}
    @receivers = is_singleton ? classes_like(owner) : instances_of(owner)
    @accepted = []
  end

  # Answers whether the method returned.
  def make_one
    recipe = @accepted.empty? || @random.rand(4).zero? ? new_recipe : changed(pick(@accepted).dup)
    result = follow(recipe)
    @accepted << recipe
    Mischief.quietly { Enumerator === result ? [result.size, result.first(2)] : result.inspect }
    true
  rescue Exception # rubocop:disable Lint/RescueException
    false
  end

  private

  def pick(list) = list.sample(random: @random)

  def classes_like(owner) = Class === owner && owner != Class ? [-> { owner }, -> { Class.new(owner) }] : [-> { owner }]

  # A module's methods can be bound to anything.
  def instances_of(owner)
    makers = AWKWARD.select { |maker| Mischief.quietly { owner === maker.call } }
    return makers * 8 + AWKWARD unless Class === owner

    makers * 3 + [-> { owner.allocate }, -> { Class.new(owner).allocate }, -> { owner.new }]
  end

  def new_recipe
    count = @method.arity.negative? ? ~@method.arity + pick([0, 1, 1, 1, 2, 2, 3, 4]) : @method.arity
    Recipe.new(pick(@receivers), Array.new(count) { pick(AWKWARD) }, nil, pick(BLOCKS))
  end

  def changed(recipe)
    case @random.rand(10)
    when 0..2 then recipe.receiver = pick(@receivers)
    when 3 then recipe.block = pick(BLOCKS)
    when 4 then recipe.keyword = [pick(KEYWORDS), pick(AWKWARD)]
    when 5 then recipe.arguments += [pick(AWKWARD)]
    else recipe.arguments = recipe.arguments.dup.tap { |list| list[@random.rand(list.size)] = pick(AWKWARD) if list.any? }
    end
    recipe
  end

  def follow(recipe)
    Mischief.prepare(@random, []) {}
    receiver = recipe.receiver.call
    arguments = recipe.arguments.map { |maker| @random.rand(16).zero? ? receiver : maker.call }
    keywords = recipe.keyword ? { recipe.keyword[0] => recipe.keyword[1].call } : {}
    call = proc { @method.bind_call(receiver, *arguments, **keywords, &recipe.block) }
    Mischief.prepare(@random, [receiver, *arguments], &call)
    call.call
  end
end
