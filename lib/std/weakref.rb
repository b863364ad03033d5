require "delegate"

# Stands for an object without keeping it alive.
class WeakRef < Delegator
  VERSION = "0.1.4"

  # The object has been collected.
  class RefError < StandardError; end

  TARGETS = ObjectSpace::WeakMap.new
  private_constant :TARGETS

  def __setobj__(object)
    TARGETS[self] = object
  end

  def __getobj__
    object = TARGETS[self]
    return object if object || weakref_alive?
    ::Kernel.raise RefError, "Invalid Reference - probably recycled"
  end

  def weakref_alive? = TARGETS.key?(self)
end
