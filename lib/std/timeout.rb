# Interrupts a block that takes too long.
module Timeout
  VERSION = "0.6.0"

  class Error < RuntimeError; end

  # Unwinds the block. It is no StandardError, so a bare `rescue` in there can't swallow the timeout.
  class ExitException < Exception; end # rubocop:disable Lint/InheritException

  # Raises `exception_class`, or else Timeout::Error, unless the block ends within `seconds`. Nil and zero
  # mean no limit.
  def timeout(seconds, exception_class = nil, message = nil, &block)
    raise ArgumentError, "Timeout sec must be a non-negative number" if seconds && seconds < 0
    return yield(seconds) if seconds.nil? || seconds.zero?
    message ||= "execution expired"
    return Timeout.interrupting_after(seconds, [exception_class, message], &block) if exception_class

    begin
      Timeout.interrupting_after(seconds, [signal = ExitException.new(message)], &block)
    rescue ExitException => e
      raise unless e.equal?(signal)
      raise Error, message, e.backtrace
    end
  end
  module_function :timeout

  def self.interrupting_after(seconds, raise_arguments)
    done = Thread::Queue.new
    watcher = Thread.new(Thread.current) do |target|
      Thread.current.name = "Timeout"
      done.pop(timeout: seconds)
      target.raise(*raise_arguments) unless done.closed?
    end
    yield seconds
  ensure
    done.close
    watcher&.join
  end
end
