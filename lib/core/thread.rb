# A Thread's name, settings and variables.

class Thread
  def self.allocate = Kernel.raise(TypeError, "allocator undefined for #{self}")

  def self.exit = current.kill

  def self.kill(thread)
    Kernel.raise TypeError, "wrong argument type #{Primitive.class_of(thread)} (expected VM/thread)" unless Thread === thread
    thread.kill
  end

  def self.pending_interrupt?(*error) = current.pending_interrupt?(*error)

  def self.abort_on_exception = Primitive.hidden(Thread, :abort_on_exception) == true

  def self.abort_on_exception=(on)
    Primitive.set_hidden(Thread, :abort_on_exception, !!on)
  end

  def self.report_on_exception = Primitive.hidden(Thread, :report_on_exception) != false

  def self.report_on_exception=(on)
    Primitive.set_hidden(Thread, :report_on_exception, !!on)
  end

  def abort_on_exception = @abort_on_exception == true

  def abort_on_exception=(on)
    @abort_on_exception = !!on
  end

  def report_on_exception = @report_on_exception != false

  def report_on_exception=(on)
    @report_on_exception = !!on
  end

  def name = @name

  def name=(name)
    unless nil.equal?(name)
      name = Primitive.to_str(name)
      Kernel.raise ArgumentError, "ASCII incompatible encoding (#{name.encoding})" unless name.encoding.ascii_compatible?
      Kernel.raise ArgumentError, "string contains null byte" if name.b.include?("\0")
      name = name.dup.freeze
    end
    @name = name
  end

  def priority = @priority || 0

  def priority=(priority)
    @priority = Primitive.to_long(priority).clamp(-3, 3)
  end

  def group = @group || ThreadGroup::Default

  # Every Thread runs on the process's first one.
  def native_thread_id = (Process.pid if alive?)

  def run
    wakeup
    Thread.pass
    self
  end

  def key?(key) = Primitive::Thread.thread_locals(self).key?(Primitive.to_sym(key))

  def keys = Primitive::Thread.thread_locals(self).keys

  def fetch(key, default = Primitive::ABSENT)
    has_default = !Primitive::ABSENT.equal?(default)
    Primitive.warn_here("block supersedes default value argument") if has_default && block_given?
    Primitive::Thread.thread_locals(self).fetch(Primitive.to_sym(key)) do
      next yield(key) if block_given?
      has_default ? default : Kernel.raise(KeyError.new("key not found: #{key.inspect}", receiver: self, key: key))
    end
  end

  def thread_variable_get(key)
    key = Primitive.to_sym(key)
    @variables && @variables[key]
  end

  def thread_variable_set(key, value)
    Kernel.raise FrozenError.new("can't modify frozen thread locals", receiver: self) if frozen?
    key = Primitive.to_sym(key)
    @variables ||= {}
    nil.equal?(value) ? @variables.delete(key) : @variables[key] = value
    value
  end

  def thread_variable?(key) = !nil.equal?(thread_variable_get(key))

  def thread_variables = @variables ? @variables.keys : []
end

module Primitive::Thread
  def self.inherit_thread_settings(thread, creator)
    group = Primitive.hidden(creator, :group)
    raise ThreadError, "can't start a new thread (frozen thread group)" if group&.frozen?
    Primitive.set_hidden(thread, :group, group) if group
    Primitive.set_hidden(thread, :priority, creator.priority) unless creator.priority == 0
    Primitive.set_hidden(thread, :report_on_exception, false) unless Thread.report_on_exception
  end

  # Returns whether the main thread should raise the exception too.
  def self.report_thread_exception(thread, exception)
    if thread.report_on_exception
      heading = "#{thread.inspect} terminated with exception (report_on_exception is true):\n"
      protocol($stderr).write(heading + Primitive::Exception.error_report(exception, false))
    end
    thread.abort_on_exception || Thread.abort_on_exception || $DEBUG
  end

  def self.deadlock_report
    threads = Thread.list.map { |thread| "* #{thread.inspect}\n" + thread.backtrace.map { |line| "   #{line}\n" }.join }
    "No live threads left. Deadlock?\n#{threads.size} threads, #{threads.size} sleeps\n#{threads.join}"
  end
end
