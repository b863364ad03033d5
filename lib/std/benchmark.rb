# frozen_string_literal: true

# Times blocks of code, and prints tables of the results.
module Benchmark
  VERSION = "0.5.0"
  BENCHMARK_VERSION = "2002-04-25"

  # The processor time that something took, in itself and in child processes, and the real time.
  class Tms
    CAPTION = "      user     system      total        real\n"
    FORMAT = "%10.6u %10.6y %10.6t %10.6r\n"
    DIRECTIVES = { "u" => :utime, "y" => :stime, "U" => :cutime, "Y" => :cstime, "t" => :total, "r" => :real, "n" => :label }.freeze
    private_constant :DIRECTIVES

    attr_reader :utime, :stime, :cutime, :cstime, :real, :label

    def initialize(utime = 0.0, stime = 0.0, cutime = 0.0, cstime = 0.0, real = 0.0, label = nil)
      @utime, @stime, @cutime, @cstime, @real = utime, stime, cutime, cstime, real
      @label = label.to_s
    end

    def total = utime + stime + cutime + cstime
    def to_a = [label, utime, stime, cutime, cstime, real]
    def to_h = { label:, utime:, stime:, cutime:, cstime:, real: }
    def to_s = format

    %i[+ - * /].each { |operator| define_method(operator) { |other| memberwise(operator, other) } }

    def add(&) = self + Benchmark.measure(&)

    def add!(&)
      @utime, @stime, @cutime, @cstime, @real = add(&).to_a.drop(1)
      self
    end

    # Like Kernel#format, with a directive for each of the times and for the label.
    def format(template = nil, *arguments)
      text = (template || FORMAT).gsub(/(%[-+.\d]*)([uyUYtrn])/) do
        field = Kernel.format("#{$1}#{$2 == "n" ? "s" : "f"}", public_send(DIRECTIVES[$2]))
        $2 == "r" ? "(#{field})" : field
      end
      template ? text % arguments : text
    end

    protected

    def memberwise(operator, other)
      operands = other.is_a?(Tms) ? other.to_a.drop(1) : [other] * 5
      Tms.new(*to_a.drop(1).zip(operands).map { |pair| pair.inject(operator) })
    end
  end

  CAPTION = Tms::CAPTION
  FORMAT = Tms::FORMAT

  # The labelled blocks of a table. They run once all are known, so that the labels can be aligned.
  class Job
    attr_reader :list

    def initialize(width = 0)
      @width = width
      @list = []
    end

    def width = [@width, *list.map { |label, _| label.size }].max

    def item(label = "", &block)
      raise ArgumentError, "no block" unless block

      list << [label.to_s, block]
      self
    end
    alias report item
  end

  # The rows of a table. Each block runs at once.
  class Report < Job
    attr_reader :format

    def initialize(width = 0, format = nil)
      super(width)
      @format = format
    end

    def width = [@width, *list.map { |times| times.label.size }].max

    def item(label = "", &) = Benchmark.measure(label, &).tap { |times| list << times }
    alias report item
  end

  module_function

  def realtime
    start = Process.clock_gettime(Process::CLOCK_MONOTONIC)
    yield
    Process.clock_gettime(Process::CLOCK_MONOTONIC) - start
  end

  def ms(&) = realtime(&) * 1000

  def measure(label = "", &)
    before = Process.times.to_a
    real = realtime(&)
    Tms.new(*Process.times.to_a.zip(before).map { |after, start| after - start }, real, label)
  end

  # Any Tms in what the block returns are added as rows, under `labels`.
  def benchmark(caption = "", label_width = nil, format = nil, *labels)
    report = Report.new(label_width ? label_width + 1 : 1, format)
    result = yield(report)
    print " " * report.width + caption unless caption.empty?
    report.list.each { |times| print times.label.ljust(report.width), times.format(format) }
    result.grep(Tms).each { |times| print (labels.shift || times.label).ljust(report.width), times.format(format) } if result.is_a?(Array)
    report.list
  end

  def bm(label_width = 0, *labels, &) = benchmark(CAPTION, label_width, FORMAT, *labels, &)

  # Rehearses everything first, so that the first block doesn't pay for warming up.
  def bmbm(width = 0)
    job = Job.new(width)
    yield job
    width = job.width + 1
    run = ->(label, block) { measure(label, &block).tap { |times| print label.ljust(width), times.format } }
    puts "Rehearsal ".ljust(width + CAPTION.size, "-")
    total = job.list.sum(Tms.new) { |label, block| run.call(label, block) }
    print total.format(" total: %tsec").rjust(width + CAPTION.size, "-"), "\n\n", " " * width, CAPTION
    job.list.map do |label, block|
      GC.start
      run.call(label, block)
    end
  end
end
