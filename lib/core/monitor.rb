# autoload: true
# A lock that its owner may take again.
class Monitor
  def initialize
    @mutex = Mutex.new
    @depth = 0
  end

  # The depth starts afresh with the lock, because an owner that died left its own behind.
  def enter
    if mutex.owned?
      @depth += 1
    else
      @mutex.lock
      @depth = 1
    end
    nil
  end

  def try_enter
    is_inside = mutex.owned?
    return false unless is_inside || @mutex.try_lock

    @depth = is_inside ? @depth + 1 : 1
    true
  end

  def exit
    mon_check_owner
    @mutex.unlock if (@depth -= 1) == 0
    nil
  end

  def synchronize
    enter
    begin
      yield
    ensure
      self.exit
    end
  end

  def mon_locked? = mutex.locked?

  def mon_owned? = mutex.owned?

  def mon_check_owner
    raise ThreadError, "current fiber not owner" unless mutex.owned?
  end

  def new_cond = MonitorMixin::ConditionVariable.new(self)

  # Gives up every level of the lock while it waits.
  def wait_for_cond(condition, timeout)
    depth = @depth
    @depth = 0
    condition.wait(@mutex, timeout) ? true : false
  ensure
    @depth = depth
  end

  # A subclass's `initialize` need not call ours.
  helper def mutex = @mutex ||= Mutex.new

  alias mon_enter enter
  alias mon_exit exit
  alias mon_try_enter try_enter
  alias try_mon_enter try_enter
  alias mon_synchronize synchronize
end

# Gives any object a Monitor of its own.
module MonitorMixin
  class ConditionVariable
    def initialize(monitor)
      @monitor = monitor
      @condition = Thread::ConditionVariable.new
    end

    def wait(timeout = nil)
      @monitor.mon_check_owner
      @monitor.wait_for_cond(@condition, timeout)
    end

    def wait_while
      wait while yield
    end

    def wait_until
      wait until yield
    end

    def signal
      @monitor.mon_check_owner
      @condition.signal
    end

    def broadcast
      @monitor.mon_check_owner
      @condition.broadcast
    end
  end

  def self.extend_object(object)
    super
    object.__send__(:mon_initialize)
  end

  def mon_enter = mon_data.enter

  def mon_exit = mon_data.exit

  def mon_try_enter = mon_data.try_enter

  def mon_synchronize(&) = mon_data.synchronize(&)

  def mon_locked? = mon_data.mon_locked?

  def mon_owned? = mon_data.mon_owned?

  def new_cond = mon_data.new_cond

  alias synchronize mon_synchronize
  alias try_mon_enter mon_try_enter

  private

  def initialize(...)
    super
    mon_initialize
  end

  def mon_initialize
    @mon_data = Monitor.new
  end

  helper def mon_data = @mon_data || mon_initialize

  def mon_check_owner = mon_data.mon_check_owner
end
