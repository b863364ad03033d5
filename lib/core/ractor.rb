# autoload: true
# Ractors and their ports. The threads, and the copying between heaps, are in src/corelib/ractor/.
class Ractor
  class Error < RuntimeError; end
  class IsolationError < Error; end
  class MovedError < Error; end
  class UnsafeError < Error; end
  class ClosedError < StopIteration; end

  class RemoteError < Error
    def ractor = @ractor
  end

  # What an object becomes when it is sent with `move: true`.
  class MovedObject < BasicObject
    class << self
      undef_method :new, :allocate
    end

    def method_missing(*) = ::Kernel.raise(::Ractor::MovedError, "can not send any methods to a moved object")

    %i[! == != __id__ equal? __send__ instance_eval instance_exec].each { alias_method it, :method_missing }
  end

  class Port
    class << self
      undef_method :allocate

      def new = Primitive::Ractor.port_new(self)
    end

    def send(message, move: false)
      Primitive::Ractor.port_send(self, message, move)
      self
    end
    alias << send

    def receive = Primitive::Ractor.port_receive([self])[1]

    def close
      Primitive::Ractor.port_close(self)
      self
    end

    def closed? = Primitive::Ractor.port_facts(self)[2]

    def inspect
      owner, number = Primitive::Ractor.port_facts(self)
      "#<Ractor::Port to:##{owner} id:#{number}>"
    end

    private def initialize_copy(_) = raise(TypeError, "can't copy a port")
  end

  class << self
    undef_method :allocate

    def new(*arguments, name: nil, &block)
      raise ArgumentError, "must be called with a block" unless block

      name = Primitive.to_str(name) unless name.nil?
      raise ArgumentError, "ASCII incompatible encoding (#{name.encoding})" unless name.nil? || name.encoding.ascii_compatible?

      Primitive::Ractor.ractor_start(self, block, arguments, Primitive::Ractor.ractor_settings, name)
    end

    def current = Primitive::Ractor.ractor_current(Ractor)
    def main = Primitive::Ractor.ractor_main(Ractor)
    def main? = current.equal?(main)
    def count = Primitive::Ractor.ractor_count

    def receive = Primitive::Ractor.own_port.receive
    alias recv receive

    # A Ractor stands for its ending, and gives its value.
    def select(*sources)
      raise ArgumentError, "specify at least one Ractor::Port or Ractor" if sources.empty?
      raise ArgumentError, "should be Ractor::Port or Ractor" unless sources.all? { Port === it || Ractor === it }

      ports = sources.map { Ractor === it ? Port.new : it }
      watched = sources.zip(ports).select { |source, _| Ractor === source }
      watched.each { |ractor, port| ractor.monitor(port) }
      index, message = Primitive::Ractor.port_receive(ports)
      [sources[index], Ractor === sources[index] ? sources[index].value : message]
    ensure
      watched&.each { |ractor, port| ractor.unmonitor(port) }
    end

    def [](key) = Primitive::Ractor.ractor_locals[Primitive.to_sym(key)]

    def []=(key, value)
      Primitive::Ractor.ractor_locals[Primitive.to_sym(key)] = value
    end

    def store_if_absent(key)
      key = Primitive.to_sym(key)
      locals = Primitive::Ractor.ractor_locals
      locals.fetch(key) { Primitive::Ractor.ractor_locals_lock.synchronize { locals.fetch(key) { locals[key] = yield(nil) } } }
    end

    def shareable?(object) = Primitive::Ractor.shareable?(object)

    def make_shareable(object, copy: false)
      return object if Primitive::Ractor.shareable?(object)

      Primitive::Ractor.make_shareable(copy ? Port.new.send(object).receive : object)
    end

    def shareable_proc(**options, &block) = Primitive::Ractor.isolated_block(block, options, false)
    def shareable_lambda(**options, &block) = Primitive::Ractor.isolated_block(block, options, true)
  end

  def name = Primitive::Ractor.ractor_facts(self)[1]
  def default_port = @default_port ||= Primitive::Ractor.ractor_port(Port, self)

  def send(message, move: false)
    default_port.send(message, move:)
    self
  end
  alias << send

  def close = default_port.close

  def monitor(port) = Primitive::Ractor.ractor_monitor(self, port)

  def unmonitor(port)
    Primitive::Ractor.ractor_unmonitor(self, port)
    self
  end

  def join
    monitor(port = Port.new)
    return self if port.receive == :exited

    error = RemoteError.new("thrown by remote Ractor.")
    Primitive.set_hidden(error, :ractor, self)
    raise error, cause: Primitive::Ractor.result_of_ractor(self)
  ensure
    unmonitor(port) if port
  end

  def value = Primitive::Ractor.result_of_ractor(join)

  def [](key)
    raise "Cannot get ractor local storage for non-current ractor" unless equal?(Ractor.current)

    Ractor[key]
  end

  def []=(key, value)
    raise "Cannot set ractor local storage for non-current ractor" unless equal?(Ractor.current)

    Ractor[key] = value
  end

  def inspect
    number, name, place, has_ended = Primitive::Ractor.ractor_facts(self)
    "#<Ractor:#{["##{number}", name, place, has_ended ? "terminated" : "running"].compact.join(" ")}>"
  end
  alias to_s inspect

  private

  def receive = Ractor.receive
  alias recv receive

  def initialize_copy(_) = raise(TypeError, "can't copy a Ractor")
end

module Primitive::Ractor
  Primitive.set_hidden(Primitive, :isolation_error, Ractor::IsolationError)
  Primitive.set_hidden(Primitive, :moved_object, Ractor::MovedObject)
  @ractor_locals = {}
  @ractor_locals_lock = Mutex.new

  def self.ractor_locals = @ractor_locals
  def self.ractor_locals_lock = @ractor_locals_lock
  def self.own_port = @own_port ||= Ractor.current.default_port

  # One copy is made for each heap that asks.
  def self.result_of_ractor(ractor) = (Primitive.hidden(ractor, :result) || Primitive.set_hidden(ractor, :result, [ractor_result(ractor)]))[0]

  def self.isolated_block(block, options, as_lambda)
    receiver = options.delete(:self)
    raise ArgumentError, "unknown keyword: #{options.keys.first.inspect}" unless options.empty?
    raise ArgumentError, "tried to create Proc object without a block" unless block

    shareable_proc(block, receiver, as_lambda)
  end

  # Each Ractor has a buffer of its own for standard output, so from now on nothing may wait in one.
  def self.ractor_settings
    STDOUT.flush.sync = true unless STDOUT.closed?
    {
      verbose: $VERBOSE, debug: $DEBUG, name: $0, warnings: Warning.categories.select { Warning[it] }, reports: Thread.report_on_exception,
      load_path: $LOAD_PATH.map { String === it ? it : File.path(it) }, features: $LOADED_FEATURES.grep(String),
      external: Encoding.default_external, internal: Encoding.default_internal,
      regexp_timeout: Regexp.timeout, aborts: Thread.abort_on_exception, ignores_deadlock: Thread.ignore_deadlock,
      separators: [$/, $\, $,, $;], gc: [GC.stress, GC.auto_compact, GC.measure_total_time],
      skips_reverse_lookup: (BasicSocket.do_not_reverse_lookup if defined?(BasicSocket.do_not_reverse_lookup))
    }
  end

  def self.adopt_ractor_settings(settings)
    STDOUT.sync = true
    $VERBOSE = nil
    Primitive.set_hidden(Primitive, :is_other_ractor, true)
    Encoding.default_external, Encoding.default_internal = settings.values_at(:external, :internal)
    $/, $\, $,, $; = settings[:separators]
    $VERBOSE, $DEBUG, $0 = settings.values_at(:verbose, :debug, :name)
    Warning.categories.each { Warning[it] = settings[:warnings].include?(it) }
    Thread.report_on_exception, Thread.abort_on_exception, Thread.ignore_deadlock = settings.values_at(:reports, :aborts, :ignores_deadlock)
    Regexp.timeout = settings[:regexp_timeout]
    stress, GC.auto_compact, GC.measure_total_time = settings[:gc]
    GC.stress = true if stress && !GC.stress
    BasicSocket.do_not_reverse_lookup = false if settings[:skips_reverse_lookup] == false
    $LOAD_PATH.concat(settings[:load_path])
    $LOADED_FEATURES.replace(settings[:features] | $LOADED_FEATURES)
  end

  def self.run_ractor(block, arguments) = block.call(*arguments)
  def self.report_ractor_exception(exception) = Primitive::Thread.report_thread_exception(Thread.main, exception)
  def self.exit_ractor = Thread.main.raise(SystemExit.new)
end
