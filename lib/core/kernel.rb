module Kernel
  def tap
    yield self
    self
  end

  def then
    return to_enum(:then) { 1 } unless block_given?

    yield self
  end
  alias yield_self then

  module_function def String(value)
    Primitive.try_convert(value, String, :to_str) || Primitive.convert(value, String, :to_s)
  end

  module_function def at_exit(&handler)
    raise ArgumentError, "called without a block" unless handler

    Primitive::Kernel.at_exit(&handler)
  end

  module_function def pp(*objects)
    Kernel.require "pp"
    objects.each { |object| PP.pp(object) }
    objects.size <= 1 ? objects.first : objects
  end

  module_function def trace_var(name, command = Primitive::ABSENT, &block)
    return untrace_var(name) if command.nil?

    command = block if Primitive::ABSENT.equal?(command)
    raise ArgumentError, "tried to create Proc object without a block" unless command

    Primitive::Kernel.watchers(name).unshift(command)
    nil
  end

  module_function def untrace_var(name, command = nil)
    name = Primitive.to_sym(name)
    raise NameError.new("undefined global variable #{name}", name) unless global_variables.include?(name)

    watchers = Primitive::Kernel.watchers(name)
    return watchers.slice!(0..) if command.nil?

    [command] if watchers.delete(command)
  end

  module_function def set_trace_func(tracer)
    raise NotImplementedError, "Balas has no set_trace_func" unless tracer.nil?
  end
end

module Primitive::Kernel
  def self.loop_size(*) = Float::INFINITY

  def self.call_watchers(watchers, value)
    watchers.dup.each { |watcher| String === watcher ? TOPLEVEL_BINDING.eval(watcher) : watcher.call(value) }
  end

  # A Binding with no variables whose `self` is the receiver.
  def self.binding_for(receiver)
    TOPLEVEL_BINDING.eval("->(receiver) { receiver.instance_eval { ::Kernel.binding } }").call(receiver)
  end

  def self.at_exit(&handler)
    (@exit_handlers ||= []).push(handler)
    handler
  end

  # Runs the handlers, the last first, and answers the exception that then ends the program. Once a handler
  # has raised, everything is reported here, and only the exit status is left to say.
  def self.run_at_exit_handlers(ending)
    latest = ending
    at_exit(&@exit_trap) if @exit_trap
    while (handler = @exit_handlers&.pop)
      begin
        Primitive::Exception.with_current_error(latest, &handler)
      rescue Exception => e # rubocop:disable Lint/RescueException
        Primitive::Exception.report_error(latest = e)
      end
    end
    return ending if latest.equal?(ending)

    Primitive::Exception.report_error(ending) if ending
    SystemExit === latest ? latest : SystemExit.new(false)
  end
end
