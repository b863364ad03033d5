class SignalException
  def initialize(signal, name = Primitive::ABSENT)
    has_name = !Primitive::ABSENT.equal?(name)
    if (number = Primitive.try_convert(signal, Integer, :to_int))
      raise ArgumentError, "invalid signal number (#{number})" unless number.between?(0, 64)
    else
      raise ArgumentError, "wrong number of arguments (given 2, expected 1)" if has_name

      number = Primitive::Signals.to_number(signal)
    end
    @signo = number
    super(has_name ? name : "SIG#{Signal.signame(number) || number}")
  end

  def signo = @signo
  def signm = message
end

class Interrupt
  def initialize(message = "Interrupt") = super(Signal.list["INT"], message)
end

module Primitive::Exception
  def self.handle_signal(number) = Primitive::Signals.handle(number)
  def self.report_heap_on(name) = Primitive::Signals.report_heap_on(name)
end
