class SystemCallError
  # SystemCallError itself makes an instance of the Errno class for the number.
  def self.new(*arguments)
    return super unless equal?(SystemCallError)
    raise ArgumentError, "wrong number of arguments (given #{arguments.size}, expected 1..3)" unless arguments.size.between?(1, 3)

    detail, number, operation = arguments.size == 1 && Integer === arguments[0] ? [nil, *arguments] : arguments
    number = Primitive.to_long(number) unless number.nil?
    error = (Primitive.hidden(::Errno, :classes)[number] || self).allocate
    Primitive::Exception.describe_system_call_error(error, number, detail, operation)
  end

  def self.===(other)
    return true if super
    return false if equal?(SystemCallError) || !Primitive.responds_to?(other, :errno)

    other.errno == self::Errno
  end

  def initialize(detail = nil, operation = nil)
    number = self.class::Errno
    Primitive::Exception.describe_system_call_error(self, Integer === number ? number : nil, detail, operation)
  end

  def errno = @errno
end

module Primitive::Exception
  def self.describe_system_call_error(error, number, detail, operation)
    message = number ? Primitive::OS.strerror(number) : "unknown error"
    message += "#{" @ #{operation}" if operation} - #{Primitive.to_str(detail)}" unless detail.nil?
    Primitive.set_hidden(error, :message, message)
    Primitive.set_hidden(error, :errno, number)
    error
  end

  def self.system_call_error(number, operation, paths)
    SystemCallError.new(paths.size > 1 ? "(#{paths.join(", ")})" : paths.first, number, (operation unless operation.empty?))
  end
end
