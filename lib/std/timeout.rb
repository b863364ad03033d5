# Interrupts a block that takes too long.
module Timeout
  VERSION = "0.6.0".freeze

  class Error < RuntimeError; end

  # Unwinds the block. It is no StandardError, so a bare `rescue` in there can't swallow the timeout.
  class ExitException < Exception; end # rubocop:disable Lint/InheritException

  # The deadlines that are running, and the one thread that watches them all. It uses no Mutex, so that it works in
  # a signal handler.
  class State
    # One block's limit. The block's end and the watcher race for it, and whoever takes the `claim` decides.
    Deadline = Struct.new(:time, :thread, :raise_arguments, :claim, :delivered)

    # The longest that the watcher sleeps at a stretch while there is a deadline, which may be at infinity.
    LONGEST_SLEEP = 86_400

    # Each Ractor and each forked process has its own.
    def self.instance
      Primitive.hidden(Thread.main, :timeouts) || new.tap { |state| Primitive.set_hidden(Thread.main, :timeouts, state) }
    end

    def initialize
      @deadlines = {}.compare_by_identity
      @wakeups = Thread::Queue.new
      @next_wakeup = Float::INFINITY
      @clock = Process.method(:clock_gettime) # Kept, because tests that travel in time replace it.
    end

    def interrupting_after(seconds, *raise_arguments)
      deadline = Deadline.new(now + seconds, Thread.current, raise_arguments, [true], Thread::Queue.new)
      begin
        @deadlines[deadline] = true
        start_watcher unless @timeout_thread&.alive?
        @wakeups << true if deadline.time < @next_wakeup
        yield seconds
      ensure
        @deadlines.delete(deadline)
        # If the watcher won, its exception must arrive here and not in whatever follows.
        deadline.delivered.pop unless deadline.claim.pop
      end
    end

    private

    def now = @clock.call(Process::CLOCK_MONOTONIC)

    def start_watcher
      @timeout_thread = Thread.new { Thread.handle_interrupt(Object => :immediate) { loop { watch } } }
      @timeout_thread.name = "Timeout"
      @timeout_thread.thread_variable_set(:fork_safe, true)
      ThreadGroup::Default.add(@timeout_thread) unless @timeout_thread.group.enclosed?
    end

    # While `@next_wakeup` is infinite, every new deadline asks for another round, so none is missed.
    def watch
      @next_wakeup = Float::INFINITY
      time = now
      due, waiting = @deadlines.keys.partition { |deadline| deadline.time <= time }
      due.sort_by(&:time).each { |deadline| interrupt(deadline) }
      @next_wakeup = earliest = waiting.map(&:time).min || Float::INFINITY
      @wakeups.pop(timeout: waiting.empty? ? nil : (earliest - now).clamp(0, LONGEST_SLEEP))
      @wakeups.clear
    end

    def interrupt(deadline)
      @deadlines.delete(deadline)
      deadline.thread.raise(*deadline.raise_arguments) if deadline.claim.pop
    rescue StandardError => e
      deadline.thread.raise(e) # The exception could not be made, and the thread must still be stopped.
    ensure
      deadline.delivered.close
    end
  end
  private_constant :State

  # Raises `exception_class`, or else Timeout::Error, unless the block ends within `seconds`. Nil and zero
  # mean no limit.
  def timeout(seconds, exception_class = nil, message = nil, &block)
    return yield(seconds) if seconds.nil? || seconds.zero?
    raise ArgumentError, "Timeout sec must be a non-negative number" if 0 > seconds

    message ||= "execution expired"
    return State.instance.interrupting_after(seconds, exception_class, message, &block) if exception_class

    begin
      State.instance.interrupting_after(seconds, signal = ExitException.new(message), &block)
    rescue ExitException => e
      raise unless e.equal?(signal)
      raise Error, message, e.backtrace
    end
  end
  module_function :timeout
end
