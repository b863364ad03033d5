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
