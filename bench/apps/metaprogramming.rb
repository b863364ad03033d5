# A small model layer: generated accessors, hooks, a builder DSL, and delegation by method_missing.
module Attributes
  def self.included(base) = base.extend(ClassMethods)

  module ClassMethods
    def attributes = @attributes ||= {}

    def attribute(name, default: nil, &check)
      attributes[name] = check
      variable = :"@#{name}"
      define_method(name) { instance_variable_get(variable) || default }
      define_method(:"#{name}=") { |value| instance_variable_set(variable, value) }
    end
  end

  def initialize(**values)
    values.each { |name, value| public_send(:"#{name}=", value) }
  end

  def valid? = self.class.attributes.all? { |name, check| check.nil? || instance_exec(send(name), &check) }
  def to_h = self.class.attributes.keys.to_h { |name| [name, send(name)] }
end

module Rounding
  def total(*) = super.round(2)
end

class Order
  include Attributes
  prepend Rounding

  attribute(:quantity, default: 1) { |value| value.positive? }
  attribute(:price) { |value| value.is_a?(Numeric) && value * quantity < 500 }
  attribute(:note, default: "")

  def total(tax = 0.2) = quantity * price * (1 + tax)
end

class Recorder
  def initialize(target, calls)
    @target = target
    @calls = calls
  end

  def method_missing(name, *arguments, &block)
    return super unless @target.respond_to?(name)

    @calls[name] += 1
    @target.public_send(name, *arguments, &block)
  end

  def respond_to_missing?(name, include_private = false) = @target.respond_to?(name, include_private)
end

def order(&description) = Order.new(price: 1).tap { |built| built.instance_eval(&description) }

calls = Hash.new(0)
sum = 120_000.times.sum do |i|
  recorded = Recorder.new(order { self.quantity = i % 9; self.price = i % 101 * 0.75 }, calls)
  recorded.valid? ? recorded.total(0.1) : recorded.to_h.size
end
puts sum.round, calls.sort.flatten.join(" ")
