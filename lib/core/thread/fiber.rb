# A Fiber's storage and its blocking flag.

class Fiber
  def self.[]=(key, value)
    key = Primitive.to_sym(key)
    nil.equal?(value) ? Primitive::Fiber.fiber_storage.delete(key) : Primitive::Fiber.fiber_storage[key] = value
  end

  def self.blocking? = current.blocking? && 1

  def self.blocking
    was_blocking = current.blocking?
    Primitive::Fiber.set_fiber_blocking(true)
    yield current
  ensure
    Primitive::Fiber.set_fiber_blocking(was_blocking)
  end

  def self.scheduler = nil

  def self.current_scheduler = nil

  def self.set_scheduler(scheduler)
    Kernel.raise NotImplementedError, "the fiber scheduler is not part of Balas" if scheduler
  end

  def self.schedule(*) = Kernel.raise("No scheduler is available!")

  def storage
    Primitive::Fiber.check_current_fiber(self)
    Primitive::Fiber.fiber_storage.dup
  end

  def storage=(storage)
    Primitive::Fiber.check_current_fiber(self)
    Primitive::Fiber.set_fiber_storage(self, Primitive::Fiber.checked_fiber_storage(storage))
  end
end

module Primitive::Fiber
  def self.check_current_fiber(fiber)
    return if Fiber.current.equal?(fiber)
    raise ArgumentError, "Fiber storage can only be accessed from the Fiber it belongs to"
  end

  def self.checked_fiber_storage(storage)
    return if nil.equal?(storage)
    raise TypeError, "storage must be a hash" unless Hash === storage
    raise FrozenError, "storage must not be frozen" if storage.frozen?
    storage.each_key do |key|
      raise TypeError, "wrong argument type #{Primitive.class_of(key)} (expected Symbol)" unless Symbol === key
    end
    storage.dup
  end
end
