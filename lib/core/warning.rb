module Warning
  def warn(message, category: nil)
    raise TypeError, "wrong argument type #{Primitive.class_of(message)} (expected String)" unless String === message

    unless message.encoding.ascii_compatible?
      raise Encoding::CompatibilityError, "ASCII incompatible encoding: #{message.encoding}"
    end

    protocol($stderr).write(message) if category.nil? || Primitive::Warning.warning_enabled?(category)
    nil
  end

  def self.categories = %i[deprecated experimental performance strict_unused_block]
  def self.[](category) = Primitive::Warning.warning_enabled?(category)

  def self.[]=(category, enabled)
    Primitive::Warning.warning_enabled?(category)
    Primitive::Warning.set_category(category, enabled)
    enabled
  end
end

module Kernel
  module_function def warn(*messages, uplevel: nil, category: nil)
    return if $VERBOSE.nil? || (messages = messages.flatten).empty?

    text = uplevel.nil? ? +"" : Primitive::Warning.warning_prefix(Primitive.to_long(uplevel))
    category = Primitive.convert(category, Symbol, :to_sym) unless category.nil?
    messages.each do |message|
      line = Primitive.to_s_of(message)
      text << line
      text << "\n" unless line.end_with?("\n")
    end
    # A Warning#warn that calls this through `super` must not be called again.
    Warning.equal?(self) ? protocol($stderr).write(text) : Primitive::Warning.warn(text, category)
    nil
  end
end

module Primitive::Warning
  def self.warning_enabled?(category)
    raise TypeError, "wrong argument type #{Primitive.class_of(category)} (expected Symbol)" unless Symbol === category

    is_on = category_on?(category)
    is_on.nil? ? raise(ArgumentError, "unknown category: #{category}") : is_on
  end

  def self.warn(text, category)
    return unless category.nil? || warning_enabled?(category)

    Warning.method(:warn).arity == 1 ? protocol(Warning).warn(text) : protocol(Warning).warn(text, category:)
  end

  def self.program_place(level, depth)
    Primitive::Exception.program_locations(depth).drop(level + 1).find { |location| !location.path.start_with?("<internal:") }
  end

  def self.warning_prefix(level)
    raise ArgumentError, "negative level for uplevel option" if level < 0

    place = program_place(level, level + 2) || program_place(level, nil)
    place ? "#{place.path}:#{place.lineno}: warning: " : +"warning: "
  end
end
