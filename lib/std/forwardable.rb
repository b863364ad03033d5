# Defines instance methods that pass their calls on to another object.
module Forwardable
  VERSION = FORWARDABLE_VERSION = "1.4.0"

  class << self
    attr_accessor :debug

    # Defines `name` in `owner` to call `method` on `target`: a variable, a method or any expression. The
    # method is written out as source, so that forwarding costs one ordinary call.
    def define_forwarder(owner, target, method, name)
      target = "self.#{target}" if target.to_s == "class"
      target = "#{target}()" if target.match?(/\A[[:lower:]_]\w*[?!]?\z/) && target.to_s != "self"
      call = method.match?(/\A[[:alpha:]_]\w*[?!]?\z/) ? "#{method}(...)" : "__send__(#{method.to_sym.inspect}, ...)"
      place = caller_locations(1).find { |location| location.path != __FILE__ }
      source = "def #{name}(...) (#{target}).#{call} end"
      owner.module_eval(source, place&.path || __FILE__, place&.lineno || __LINE__)
    end
  end

  def def_instance_delegator(target, method, name = method)
    Forwardable.define_forwarder(is_a?(Module) ? self : singleton_class, target, method, name)
  end

  def def_instance_delegators(target, *methods)
    methods.each { |method| def_instance_delegator(target, method) unless method.match?(/\A__(send|id)__\z/) }
  end

  # Takes `{ method_or_methods => target }`.
  def instance_delegate(targets)
    targets.each { |methods, target| Array(methods).each { |method| def_instance_delegator(target, method) } }
  end

  alias def_delegator def_instance_delegator
  alias def_delegators def_instance_delegators
  alias delegate instance_delegate
end

# As Forwardable, for the singleton methods of the object that it extends.
module SingleForwardable
  def def_single_delegator(target, method, name = method)
    Forwardable.define_forwarder(singleton_class, target, method, name)
  end

  def def_single_delegators(target, *methods)
    methods.each { |method| def_single_delegator(target, method) unless method.match?(/\A__(send|id)__\z/) }
  end

  def single_delegate(targets)
    targets.each { |methods, target| Array(methods).each { |method| def_single_delegator(target, method) } }
  end

  alias def_delegator def_single_delegator
  alias def_delegators def_single_delegators
  alias delegate single_delegate
end
