# autoload: true
# What `Numeric#step` and `Range#step` answer without a block.
class Enumerator::ArithmeticSequence < Enumerator
  class << self
    undef_method :new

    def allocate = raise(TypeError, "allocator undefined for #{self}")
  end

  helper def set_terms(origin, first, last, step, exclusive)
    @origin = origin
    @begin = first
    @end = last
    @step = step
    @exclusive = exclusive
    self
  end

  def begin = @begin

  def end = @end

  def step = @step

  def exclude_end? = @exclusive

  def each(&block)
    return self unless block

    Primitive::Range.refuse_iteration(@begin) if @begin.nil?
    Primitive::Range.each_step(@begin, @end, @step, @exclusive, &block)
    self
  end

  def size = Primitive::Range.step_count(@begin, @end, @step, @exclusive)

  def last(count = (absent = true))
    raise RangeError, "cannot get the last element of endless arithmetic sequence" if @end.nil?

    total = size
    wanted = absent ? 1 : Primitive::Enumerable.to_count(count, "negative array size")
    values = ([total - wanted, 0].max...total).map { |index| @begin + @step * index }
    absent ? values[0] : values
  end

  def ==(other) = Enumerator::ArithmeticSequence === other && terms == other.terms
  alias === ==
  alias eql? ==

  def hash = terms.hash

  def inspect
    receiver, name, arguments = @origin
    source = Range === receiver ? "(#{receiver.inspect})" : receiver.inspect
    "(#{source}.#{name}#{Primitive::Enumerator.inspect_arguments(arguments)})"
  end
  alias to_s inspect

  helper def terms = [@begin, @end, @step, @exclusive]
end
