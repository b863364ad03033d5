class Object
  def self.yaml_tag(tag) = Psych.add_tag(tag, self)

  def to_yaml(options = {}) = Psych.dump(self, options)
end

# A Set is written as if it kept its members in a Hash named `@hash`.
class Set
  def encode_with(coder)
    coder["hash"] = to_h { |member| [member, true] }
    instance_variables.each { |name| coder[name[1..]] = instance_variable_get(name) }
  end

  def init_with(coder)
    coder.map.each { |name, value| name == "hash" ? replace(value.keys) : instance_variable_set(:"@#{name}", value) }
  end
end

# Programs count on having the date library once they have this one. It is loaded when it is first used.
autoload :Date, "date"
autoload :DateTime, "date"

module Psych
  module DateConversions
    def to_date = ::Date && to_date

    def to_datetime = ::DateTime && to_datetime

    def to_time = ::Date && to_time
  end
  ::Time.include(DateConversions) unless ::Time.method_defined?(:to_date)
  private_constant :DateConversions
end
