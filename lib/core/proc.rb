# Composing and currying Procs and Methods.

class Proc
  def >>(other) = Primitive::Proc.compose(self, Primitive::Proc.callable(other), lambda?)
  def <<(other) = Primitive::Proc.compose(Primitive::Proc.callable(other), self, !(Proc === other) || other.lambda?)

  def curry(count = nil)
    return Primitive::Proc.curry(self, arity < 0 ? -arity - 1 : arity, []) if count.nil?

    count = Primitive.to_long(count)
    Primitive::Proc.check_argument_count(parameters, count) if lambda?
    Primitive::Proc.curry(self, count, [])
  end
end

class Method
  def >>(other) = Primitive::Proc.compose(self, Primitive::Proc.callable(other), true)
  def <<(other) = to_proc << other
  def curry(count = nil) = to_proc.curry(count)
end

module Primitive::Proc
  def self.callable(object)
    Primitive.responds_to?(object, :call, true) ? object : raise(TypeError, "callable object is expected")
  end

  def self.compose(first, second, strict)
    if strict
      ->(*arguments, &block) { protocol(second).call(protocol(first).call(*arguments, &block)) }.ruby2_keywords
    else
      proc { |*arguments, &block| protocol(second).call(protocol(first).call(*arguments, &block)) }.ruby2_keywords
    end
  end

  # Gathers arguments after those `given`, and calls `target` once it has `count`.
  def self.curry(target, count, given)
    gather = proc do |*more|
      all = given + more
      all.size >= count ? target.call(*all) : curry(target, count, all)
    end
    target.lambda? ? ->(*more) { gather.call(*more) } : gather
  end

  def self.check_argument_count(parameters, count)
    kinds = parameters.map { it.first }
    least = kinds.count(:req) + (kinds.include?(:keyreq) ? 1 : 0)
    most = kinds.count(:req) + kinds.count(:opt) + (kinds.intersect?(%i[keyreq key keyrest]) ? 1 : 0)
    return if count >= least && (count <= most || kinds.include?(:rest))

    expected = kinds.include?(:rest) ? "#{least}+" : [least, most].uniq.join("..")
    raise ArgumentError, "wrong number of arguments (given #{count}, expected #{expected})"
  end
end
