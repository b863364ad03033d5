# Runs programs with pipes to their standard streams. Commands and options are those of `Process.spawn`.
module Open3
  VERSION = "0.2.1".freeze

  # Programs being started, and our ends of the pipes to them.
  class PipedPrograms
    def initialize(arguments)
      @arguments = arguments.dup
      @options = Hash === @arguments.last ? @arguments.pop.dup : {}
      @our_ends = []
      @their_ends = []
    end

    def option(name) = @options.delete(name)

    def with_input
      reader, writer = IO.pipe
      connect(:in, reader, writer)
    end

    def with_output(streams = :out)
      reader, writer = IO.pipe
      connect(streams, writer, reader)
    end

    # Starts one program.
    def start(&block) = supervise(block) { Process.detach(spawn(*@arguments, @options)) }

    # Starts each argument as a program that reads what the one before writes.
    def start_pipeline(&block)
      raise ArgumentError, "no commands" if @arguments.empty?

      input, output = option(:in), option(:out)
      supervise(block) do
        @arguments.each_with_index.map do |command, index|
          words = Array === command ? command.dup : [command]
          own_options = Hash === words.last ? words.pop : {}
          reader, writer = index == @arguments.size - 1 ? [nil, output] : IO.pipe.each { |io| @their_ends << io }
          pid = spawn(*words, @options.merge({ in: input, out: writer }.compact, own_options))
          input = reader
          Process.detach(pid)
        end
      end
    end

    # Feeds the program and reads all that it writes, at the same time so that neither side can stall the other.
    def capture
      data, binary = option(:stdin_data), option(:binmode)
      @our_ends.each(&:binmode) if binary
      start do |input, *outputs, waiter|
        readers = outputs.map { |output| Thread.new { output.read }.tap { |thread| thread.report_on_exception = false } }
        feed(input, data)
        [*readers.map(&:value), waiter.value]
      end
    end

    private

    def connect(streams, their_end, our_end)
      @options[streams] = their_end
      @their_ends << their_end
      @our_ends << our_end
      self
    end

    def feed(input, data)
      data.respond_to?(:readpartial) ? IO.copy_stream(data, input) : input.write(data)
    rescue Errno::EPIPE
      # The program need not read its input.
    ensure
      input.close
    end

    def supervise(block)
      begin
        waiters = yield
      ensure
        @their_ends.each(&:close)
      end
      block ? block.call(*@our_ends, waiters) : [*@our_ends, waiters]
    ensure
      @our_ends.each(&:close) if block || !waiters
      Array(waiters).each(&:join) if block
    end
  end
  private_constant :PipedPrograms

  module_function

  def popen3(*command, &block) = PipedPrograms.new(command).with_input.with_output.with_output(:err).start(&block)
  def popen2(*command, &block) = PipedPrograms.new(command).with_input.with_output.start(&block)
  def popen2e(*command, &block) = PipedPrograms.new(command).with_input.with_output(%i[out err]).start(&block)

  def capture3(*command) = PipedPrograms.new(command).with_input.with_output.with_output(:err).capture
  def capture2(*command) = PipedPrograms.new(command).with_input.with_output.capture
  def capture2e(*command) = PipedPrograms.new(command).with_input.with_output(%i[out err]).capture

  def pipeline_rw(*commands, &block) = PipedPrograms.new(commands).with_input.with_output.start_pipeline(&block)
  def pipeline_r(*commands, &block) = PipedPrograms.new(commands).with_output.start_pipeline(&block)
  def pipeline_w(*commands, &block) = PipedPrograms.new(commands).with_input.start_pipeline(&block)
  def pipeline(*commands) = PipedPrograms.new(commands).start_pipeline { |waiters| waiters.map(&:value) }

  def pipeline_start(*commands, &block)
    result = PipedPrograms.new(commands).start_pipeline(&block)
    block ? result : result.first
  end
end
