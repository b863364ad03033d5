require "delegate"

# Stands for an object without keeping it alive.
class WeakRef < Delegator
  VERSION = "0.1.4"

  # The object has been collected.
  class RefError < StandardError; end

  WEAK_TARGETS = ObjectSpace::WeakMap.new
  private_constant :WEAK_TARGETS

  def __setobj__(object)
    WEAK_TARGETS[self] = object
  end

  def __getobj__
    object = WEAK_TARGETS[self]
    return object if object || weakref_alive?
    ::Kernel.raise RefError, "Invalid Reference - probably recycled"
  end

  def weakref_alive? = WEAK_TARGETS.key?(self)
end
