# A class that includes Singleton has one instance, which `instance` makes on first use.
module Singleton
  VERSION = "0.3.0"

  # What the including class is extended with.
  module SingletonClassMethods
    def instance
      @singleton_instance || @singleton_lock.synchronize { @singleton_instance ||= new }
    end

    def clone = Singleton.__init__(super)
    def _load(_text) = instance

    private

    def inherited(subclass)
      super
      Singleton.__init__(subclass)
    end
  end

  class << self
    # Makes a class forget its instance. Tests call it by this name.
    def __init__(singleton)
      singleton.instance_variable_set(:@singleton_instance, nil)
      singleton.instance_variable_set(:@singleton_lock, Thread::Mutex.new)
      singleton
    end

    private

    undef_method :extend_object

    def append_features(target)
      raise TypeError, "Inclusion of the OO-Singleton module in module #{target}" unless target.is_a?(Class)

      super
      target.private_class_method :new, :allocate
      __init__(target.extend(SingletonClassMethods))
    end
  end

  def clone = raise(TypeError, "can't clone instance of singleton #{self.class}")
  def dup = raise(TypeError, "can't dup instance of singleton #{self.class}")

  # Marshal keeps no state: loading gives the instance.
  def _dump(_depth = -1) = ""
end
