# autoload: true
# A record of each collection while it is enabled.
module GC::Profiler
  class << self
    def enabled? = Primitive::GC.gc_profiling?

    def enable = Primitive::GC.set_gc_profiling(true)

    def disable = Primitive::GC.set_gc_profiling(false)

    def clear = Primitive::GC.clear_gc_profile

    def raw_data = (Primitive::GC.gc_profile if enabled?)

    def total_time = Primitive::GC.gc_profile.sum(0.0) { |record| record[:GC_TIME] }

    def result
      return +"" if !enabled? || raw_data.empty?
      headings = ["Invoke Time(sec)", "Use Size(byte)", "Total Size(byte)", "Total Object", "GC Time(ms)"]
      rows = raw_data.each_with_index.map do |record, index|
        figures = record.values_at(:GC_INVOKE_TIME, :HEAP_USE_SIZE, :HEAP_TOTAL_SIZE, :HEAP_TOTAL_OBJECTS)
        format("%5d %19.3f %20d %20d %20d %30.20f\n", index + 1, *figures, record[:GC_TIME] * 1000)
      end
      "GC #{GC.count} invokes.\n#{format("Index %19s %20s %20s %20s %30s\n", *headings)}#{rows.join}"
    end

    def report(output = $stdout)
      output << result
      nil
    end
  end
end
