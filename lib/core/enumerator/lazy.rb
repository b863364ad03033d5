# autoload: true
# An Enumerator whose `map`, `select` and so on do their work only as values are asked for.
class Enumerator::Lazy < Enumerator
  # One step of a pipeline. Its body is given the source, and a Proc to pass values on to.
  class Stage
    def initialize(source, body)
      @source = source
      @body = body
    end

    def each(*arguments, &emit) = @body.call(arguments.empty? ? @source : protocol(@source).each(*arguments), emit)
  end
  private_constant :Stage

  def initialize(source, size = nil, &block)
    raise ArgumentError, "tried to call lazy new without a block" unless block

    super(size) { |yielder, *arguments| protocol(source).each(*arguments) { |*values| block.call(yielder, *values) } }
    @origin = [source, :each, []]
    @lazy = true
    self # rubocop:disable Lint/Void
  end

  alias force to_a

  def lazy = self

  def eager
    enumerator = Primitive::Enumerable.sized_enumerator(Stage.new(self, ->(source, emit) { protocol(source).each(&emit) }), :each)
    Primitive.set_hidden(enumerator, :size, -> { size })
    Primitive.set_hidden(enumerator, :origin, [self, :each, []])
    enumerator
  end

  # The methods that are lazy here are enumerated in their eager form.
  def to_enum(name = :each, *arguments, **keywords, &size)
    name = Primitive.to_sym(name)
    redefined = Enumerator::Lazy.method_defined?(name, false) && Enumerator.method_defined?(name)
    enumerator = redefined ? eager.to_enum(name, *arguments, **keywords, &size).lazy : super
    Primitive.set_hidden(enumerator, :origin, [self, name, arguments])
    enumerator
  end
  alias enum_for to_enum

  def map(&block)
    stage(:map, block:, size: -> { size }) { |source, emit| protocol(source).each { |*values| emit.call(block.call(*values)) } }
  end
  alias collect map

  def flat_map(&block)
    stage(:flat_map, block:) do |source, emit|
      protocol(source).each do |*values|
        result = block.call(*values)
        nested = result.respond_to?(:force) && result.respond_to?(:each) ? result : Array.try_convert(result)
        nested ? protocol(nested).each(&emit) : emit.call(result)
      end
    end
  end
  alias collect_concat flat_map

  def select(&block)
    stage(:select, block:) { |source, emit| protocol(source).each { |packed| emit.call(packed) if block.call(packed) } }
  end
  alias filter select
  alias find_all select

  def reject(&block)
    stage(:reject, block:) { |source, emit| protocol(source).each { |packed| emit.call(packed) unless block.call(packed) } }
  end

  def filter_map(&block)
    stage(:filter_map, block:) do |source, emit|
      protocol(source).each do |*values|
        result = block.call(*values)
        emit.call(result) if result
      end
    end
  end

  def compact = stage(:compact) { |source, emit| protocol(source).each { |packed| emit.call(packed) unless packed.nil? } }

  def grep(pattern, &block) = matching(:grep, pattern, true, block)

  def grep_v(pattern, &block) = matching(:grep_v, pattern, false, block)

  def uniq(&block)
    stage(:uniq) do |source, emit|
      seen = Set.new
      protocol(source).each { |packed| emit.call(packed) if seen.add?(block ? block.call(packed) : packed) }
    end
  end

  def take(count)
    count = Primitive::Enumerable.to_count(count, "attempt to take negative size")
    stage(:take, count, size: -> { size&.then { [it, count].min } }) do |source, emit|
      remaining = count
      next if remaining == 0

      protocol(source).each do |packed|
        emit.call(packed)
        break if (remaining -= 1) == 0
      end
    end
  end

  def take_while(&block)
    stage(:take_while, block:) do |source, emit|
      protocol(source).each { |*values| block.call(*values) ? emit.call(Primitive::Enumerable.pack(values)) : break }
    end
  end

  def drop(count)
    count = Primitive::Enumerable.to_count(count, "attempt to drop negative size")
    stage(:drop, count, size: -> { size&.then { [it - count, 0].max } }) do |source, emit|
      remaining = count
      protocol(source).each { |packed| remaining == 0 ? emit.call(packed) : remaining -= 1 }
    end
  end

  def drop_while(&block)
    stage(:drop_while, block:) do |source, emit|
      dropping = true
      protocol(source).each { |*values| emit.call(Primitive::Enumerable.pack(values)) unless dropping &&= block.call(*values) }
    end
  end

  def zip(*others)
    return super if block_given?

    columns = others.map { |other| Array.try_convert(other) || Primitive::Enumerable.check_each(other) }
    stage(:zip, *others, size: -> { size }) do |source, emit|
      cursors = columns.map(&:to_enum) unless columns.all?(Array)
      index = -1
      protocol(source).each do |packed|
        index += 1
        emit.call([packed, *(cursors ? Primitive::Enumerable.advance_all(cursors) : columns.map { |column| column[index] })])
      end
    end
  end

  def with_index(offset = 0, &block)
    stage(:with_index, offset, size: -> { size }) do |source, emit|
      index = offset.nil? ? -1 : Primitive.to_int(offset) - 1
      protocol(source).each do |packed|
        index += 1
        block&.call(packed, index)
        emit.call(block ? packed : [packed, index])
      end
    end
  end

  def chunk(...) = super.lazy

  def chunk_while(...) = super.lazy

  def slice_before(...) = super.lazy

  def slice_after(...) = super.lazy

  def slice_when(...) = super.lazy

  # Makes this the lazy form of `source`.
  helper def wrap(source, size = :"Enumerable.receiver_size", origin = [source])
    @receiver = source
    @method = :each
    @arguments = []
    @size = size
    @origin = origin
    @lazy = true
    self
  end

  # The next Lazy in the pipeline. `block` is the one that the method can't do without.
  helper def stage(name, *arguments, block: true, size: nil, &body)
    raise ArgumentError, "tried to call lazy #{name} without a block" unless block

    Enumerator::Lazy.allocate.wrap(Stage.new(self, body), size, [self, name, arguments])
  end

  helper def matching(name, pattern, wanted, block)
    stage(name, pattern) do |source, emit|
      protocol(source).each do |packed|
        next unless Primitive::Enumerable.grep_matches?(pattern, packed, block, lazy: true) == wanted

        emit.call(block ? block.call(packed) : packed)
      end
    end
  end
end
