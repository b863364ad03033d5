# autoload: true
# How a child process ended or stopped.
class Process::Status
  private_class_method :new

  def self.wait(pid = -1, flags = 0)
    Primitive::OS.waitpid(pid, flags || 0)&.then { new(*it) }
  rescue Errno::ECHILD
    new(-1, 0)
  end

  attr_reader :pid

  def initialize(pid, bits)
    @pid, @bits = pid, bits
  end

  def to_i = @bits
  def ==(other) = @bits == (Process::Status === other ? other.to_i : other)
  def exited? = @bits.nobits?(0x7F)
  def stopped? = @bits & 0xFF == 0x7F
  def signaled? = !exited? && !stopped?
  def coredump? = signaled? && @bits.anybits?(0x80)
  def exitstatus = (@bits >> 8 & 0xFF if exited?)
  def stopsig = (@bits >> 8 & 0xFF if stopped?)
  def termsig = (@bits & 0x7F if signaled?)
  def success? = exitstatus&.zero?
  def inspect = "#<#{self.class}: #{self}>"

  def to_s
    return "pid #{pid} exit #{exitstatus}" if exited?

    signal = stopsig || termsig
    "pid #{pid} #{"stopped " if stopped?}SIG#{Signal.signame(signal)} (signal #{signal})#{" (core dumped)" if coredump?}"
  end
end

# The thread that `Process.detach` answers.
class Process::Waiter < Thread
  def pid = self[:pid]
end
