require "forwardable/impl"

# Defines instance methods that pass their calls on to another object.
module Forwardable
  VERSION = FORWARDABLE_VERSION = "1.4.0".freeze

  class << self
    attr_accessor :debug
  end

  def def_instance_delegator(target, method, name = method)
    ForwardingMethod.define(Module === self ? self : singleton_class, target, method, name)
  end

  def def_instance_delegators(target, *methods)
    methods.each { |method| def_instance_delegator(target, method) unless method.match?(/\A__(send|id)__\z/) }
  end

  # Takes `{ method_or_methods => target }`.
  def instance_delegate(targets)
    targets.each do |methods, target|
      (methods.respond_to?(:each) ? methods : [methods]).each { |method| def_instance_delegator(target, method) }
    end
  end

  alias def_delegator def_instance_delegator
  alias def_delegators def_instance_delegators
  alias delegate instance_delegate
end

# As Forwardable, for the singleton methods of the object that it extends.
module SingleForwardable
  def def_single_delegator(target, method, name = method)
    Forwardable::ForwardingMethod.define(singleton_class, target, method, name)
  end

  def def_single_delegators(target, *methods)
    methods.each { |method| def_single_delegator(target, method) unless method.match?(/\A__(send|id)__\z/) }
  end

  def single_delegate(targets)
    targets.each do |methods, target|
      (methods.respond_to?(:each) ? methods : [methods]).each { |method| def_single_delegator(target, method) }
    end
  end

  alias def_delegator def_single_delegator
  alias def_delegators def_single_delegators
  alias delegate single_delegate
end
