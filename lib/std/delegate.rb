# Passes the calls that it doesn't know on to `__getobj__`, which a subclass defines.
class Delegator < BasicObject
  VERSION = "0.6.1"

  # Kernel's public methods, but for those that show or compare an object, which are the target's to answer.
  # Its private functions are reached through `method_missing`, so that the target's methods come first, except
  # for those that ask about the method that calls them.
  own_methods = ::Module.new do
    (::Kernel.public_instance_methods - %i[to_s inspect !~ === <=> hash]).each do |name|
      define_method(name, ::Kernel.instance_method(name))
    end
    %i[initialize_copy block_given? __method__ __callee__ __dir__ binding local_variables require_relative].each do |name|
      private define_method(name, ::Kernel.instance_method(name))
    end
    private define_method(:__raise__, ::Kernel.instance_method(:raise))
  end
  include own_methods

  DELEGATOR_API = public_instance_methods.freeze
  private_constant :DELEGATOR_API

  # A BasicObject doesn't see the top level's constants.
  def self.const_missing(name) = ::Object.const_get(name)

  # The methods that a Delegator answers itself.
  def self.public_api = DELEGATOR_API

  # The body of a method that forwards `name`.
  def self.delegating_block(name)
    ->(*arguments, &block) { __getobj__.__send__(name, *arguments, &block) }.ruby2_keywords
  end

  def initialize(target)
    __setobj__(target)
  end

  def __getobj__ = ::Kernel.raise(::NotImplementedError, "need to define '__getobj__'")
  def __setobj__(_target) = ::Kernel.raise(::NotImplementedError, "need to define '__setobj__'")

  def ==(other) = equal?(other) || __getobj__ == other
  def !=(other) = !equal?(other) && __getobj__ != other
  def eql?(other) = equal?(other) || other.eql?(__getobj__)
  def ! = !__getobj__

  def methods(all = true) = __getobj__.methods(all) | super
  def public_methods(all = true) = __getobj__.public_methods(all) | super
  def protected_methods(all = true) = __getobj__.protected_methods(all) | super

  def freeze
    __getobj__.freeze
    super
  end

  def marshal_dump
    names = instance_variables.reject { |name| name.start_with?("@delegate_") }
    [:__v2__, names, names.map { |name| instance_variable_get(name) }, __getobj__]
  end

  def marshal_load(data)
    version, names, values, target = data
    return __setobj__(data) unless version == :__v2__

    names.zip(values) { |name, value| instance_variable_set(name, value) }
    __setobj__(target)
  end

  private

  def initialize_dup(original) = __setobj__(original.__getobj__.dup)
  def initialize_clone(original, freeze: nil) = __setobj__(original.__getobj__.clone(freeze:))

  ruby2_keywords def method_missing(name, *arguments, &block)
    target = __getobj__ { Primitive::ABSENT }
    if target_respond_to?(target, name, false)
      target.__send__(name, *arguments, &block)
    elsif ::Kernel.method_defined?(name) || ::Kernel.private_method_defined?(name)
      ::Kernel.instance_method(name).bind_call(self, *arguments, &block)
    else
      super
    end
  end

  def respond_to_missing?(name, include_private)
    target = __getobj__ { Primitive::ABSENT }
    return false unless target_respond_to?(target, name, include_private)
    return true if !include_private || target_respond_to?(target, name, false)

    ::Kernel.warn("delegator does not forward private method ##{name}", uplevel: 3)
    false
  end

  def target_respond_to?(target, name, include_private)
    !Primitive::ABSENT.equal?(target) && Primitive.responds_to?(target, name, include_private)
  end
end

# A Delegator that keeps its target, and can be given another.
class SimpleDelegator < Delegator
  def __getobj__
    return @delegate_sd_obj if defined?(@delegate_sd_obj)

    defined?(yield) ? yield : ::Kernel.raise(::ArgumentError, "not delegated")
  end

  def __setobj__(target)
    ::Kernel.raise(::ArgumentError, "cannot delegate to self") if equal?(target)
    @delegate_sd_obj = target
  end
end

# A class to inherit from, with a forwarding method for each that instances of `model` have.
def DelegateClass(model, &body)
  wrapper = Class.new(Delegator)
  wrapper.class_eval do
    def __getobj__
      return @delegate_dc_obj if defined?(@delegate_dc_obj)

      defined?(yield) ? yield : ::Kernel.raise(::ArgumentError, "not delegated")
    end

    def __setobj__(target)
      ::Kernel.raise(::ArgumentError, "cannot delegate to self") if equal?(target)
      @delegate_dc_obj = target
    end

    (model.instance_methods - Delegator.public_api - %i[to_s inspect =~ !~ ===]).each do |name|
      define_method(name, Delegator.delegating_block(name))
      protected name if model.protected_method_defined?(name)
    end
  end
  %i[instance_methods public_instance_methods protected_instance_methods].each do |list|
    wrapper.define_singleton_method(list) { |all = true| super(all) | model.public_send(list) }
  end
  { instance_method: :method_defined?, public_instance_method: :public_method_defined? }.each do |finder, test|
    wrapper.define_singleton_method(finder) do |name|
      super(name)
    rescue NameError
      model.public_send(test, name) ? model.public_send(finder, name) : raise
    end
  end
  wrapper.class_eval(&body) if body
  wrapper
end
