# The fields that Marshal's format has for the classes whose state is not in instance variables.
module Primitive::Marshal
  # Names and values in turn.
  def self.marshal_fields(object)
    fields =
      case object
      when Range then { excl: object.exclude_end?, begin: object.begin, end: object.end }
      when Exception then exception_fields(object)
      else { "@hash": set_as_hash(object) }
      end
    object.instance_variables.each { |name| fields[name] = object.instance_variable_get(name) }
    fields.flatten
  end

  def self.exception_details = %i[cause name args receiver key result status signo errno path]

  def self.exception_fields(error)
    details = exception_details.to_h { |name| [name, Primitive.hidden(error, name)] }.compact
    details.delete(:receiver) if NameError === error
    { mesg: Primitive.hidden(error, :message), bt: protocol(error).backtrace, **details }
  end

  def self.set_as_hash(set)
    members = Hash.new(false)
    members.compare_by_identity if set.compare_by_identity?
    set.each { |member| members[member] = true }
    members
  end

  def self.restore_marshal_fields(object, fields)
    members = fields.delete(:@hash) if Set === object
    fields.each { |name, value| object.instance_variable_set(name, value) if name.start_with?("@") }
    case object
    when Range then Range.instance_method(:initialize).bind_call(object, *fields.values_at(:begin, :end, :excl))
    when Exception then restore_exception(object, fields)
    else restore_set(object, Primitive.to_hash(members))
    end
  end

  def self.restore_exception(error, fields)
    Primitive.set_hidden(error, :message, fields[:mesg])
    Exception.instance_method(:set_backtrace).bind_call(error, fields[:bt])
    fields.slice(*exception_details).each { |name, value| Primitive.set_hidden(error, name, value) }
  end

  def self.restore_set(set, members)
    set.compare_by_identity if members.compare_by_identity?
    members.each_key { |member| Primitive::Set.table_of(set)[member] = true }
  end

  def self.number_from_parts(number_class, parts)
    kind = number_class.name.downcase
    raise TypeError, "wrong argument type #{Primitive.class_of(parts)} (expected Array)" unless Array === parts
    raise ArgumentError, "marshaled #{kind} must have an array whose length is 2 but #{parts.size}" if parts.size != 2

    number_class == Complex ? Complex.rectangular(*parts) : Rational(*parts.map { |part| Primitive.to_int(part) })
  end
end
