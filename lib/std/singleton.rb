# A class that includes Singleton has one instance, which `instance` makes on first use.
module Singleton
  VERSION = "0.3.0".freeze

  # The instance can't be copied.
  module SingletonInstanceMethods
    def clone = raise(TypeError, "can't clone instance of singleton #{self.class}")
    def dup = raise(TypeError, "can't dup instance of singleton #{self.class}")

    # Marshal keeps no state: loading gives the instance.
    def _dump(_depth = -1) = ""
  end

  # What the including class is extended with. Tests reset the instance through its variable's name.
  module SingletonClassMethods
    def instance
      @singleton__instance__ || @singleton__mutex__.synchronize { @singleton__instance__ ||= new }
    end

    def clone = Singleton.__init__(super)
    def _load(_text) = instance

    private

    def inherited(subclass)
      super
      Singleton.__init__(subclass)
    end
  end

  # What makes a module into a kind of Singleton. The module says in `module_with_class_methods` how its classes
  # keep their instances.
  module SingletonClassProperties
    def self.extended(kind) = kind.singleton_class.undef_method(:extend_object)

    # Makes a class forget its instance.
    def __init__(singleton)
      singleton.instance_variable_set(:@singleton__instance__, nil)
      singleton.instance_variable_set(:@singleton__mutex__, Thread::Mutex.new)
      singleton
    end

    private

    def append_features(target)
      raise TypeError, "Inclusion of the OO-Singleton module in module #{target}" unless target.is_a?(Class)

      super
      target.private_class_method :new, :allocate
      __init__(target.extend(module_with_class_methods))
    end
  end

  include SingletonInstanceMethods
  extend SingletonClassProperties

  def self.module_with_class_methods = SingletonClassMethods
end

# As Singleton, with one instance in each Ractor.
module RactorLocalSingleton
  module RactorLocalSingletonClassMethods
    include Singleton::SingletonClassMethods

    def instance
      instances = Primitive.hidden(Thread.main, :singletons)
      Primitive.set_hidden(Thread.main, :singletons, instances = Hash.new.compare_by_identity) unless instances
      slot = instances[self] ||= { lock: Thread::Mutex.new }
      slot[:instance] || slot[:lock].synchronize { slot[:instance] ||= new }
    end
  end

  include Singleton::SingletonInstanceMethods
  extend Singleton::SingletonClassProperties

  def self.module_with_class_methods = RactorLocalSingletonClassMethods
end
