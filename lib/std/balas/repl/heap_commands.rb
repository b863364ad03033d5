module Balas
  class REPL
    # The commands that look at memory. Each is given the text after its name.
    module HeapCommands
      BAR_WIDTH = 30
      TOP_CLASSES = 8

      private

      # The code is parsed as a block first, so that its nodes are not counted.
      #: (String) -> void
      def command_measure(code)
        return usage("measure") if code.empty?

        block = evaluate("::Kernel.proc do #{code}\nend")
        overhead = costs_of(proc {})
        value = nil
        seconds, objects, collections, pause = costs_of(proc { value = block.call })
        @printer.note "#{milliseconds(seconds)}, #{count(objects - overhead[1], "object")} allocated, " \
                      "#{count(collections, "collection")} (#{milliseconds(pause / 1e9)})"
        answer(value)
      end

      # Seconds, objects allocated, collections, and nanoseconds spent collecting.
      #: (Proc) -> [Float, Integer, Integer, Integer]
      def costs_of(block)
        before = counters
        block.call
        counters.zip(before).map { |now, earlier| now - earlier }
      end

      #: () -> [Float, Integer, Integer, Integer]
      def counters
        [Process.clock_gettime(Process::CLOCK_MONOTONIC), GC.stat(:total_allocated_objects), GC.count, GC.total_time]
      end

      #: (String) -> void
      def command_heap(_argument)
        require "objspace"
        pools = GC.stat_heap.values
        largest = pools.map { |pool| pool[:heap_eden_pages] }.max.clamp(1..)
        @printer.line @printer.paint("  slot   pages     objects      free  (# objects, . free slots)", :heading)
        pools.each { |pool| @printer.line pool_row(pool, largest) }
        @printer.line @printer.paint("       size     objects  class", :heading)
        largest_classes.each do |name, objects, bytes|
          @printer.line "#{size(bytes).rjust(11)}#{grouped(objects).rjust(12)}  #{name}"
        end
      end

      #: (Hash[Symbol, Integer], Integer) -> String
      def pool_row(pool, largest)
        pages, slots, live = pool.values_at(:heap_eden_pages, :heap_eden_slots, :heap_live_slots)
        length = (pages * BAR_WIDTH).fdiv(largest).ceil
        used = slots.zero? ? 0 : (live * length).fdiv(slots).ceil
        bar = @printer.paint("#" * used, :string) + @printer.paint("." * (length - used), :note)
        format("%4d B %7s %11s %9s  %s", pool[:slot_size], grouped(pages), grouped(live), grouped(slots - live), bar)
      end

      # The name, the number of instances and their bytes.
      #: () -> Array[[String, Integer, Integer]]
      def largest_classes
        totals = Hash.new { |hash, type| hash[type] = [0, 0] }.compare_by_identity
        ObjectSpace.each_object do |object|
          total = totals[Primitive.class_of(object)]
          total[0] += 1
          total[1] += ObjectSpace.memsize_of(object)
        end
        totals.max_by(TOP_CLASSES) { |_, (_, bytes)| bytes }.map { |type, total| [Reflection.ask_module(type, :to_s), *total] }
      end

      #: (String) -> void
      def command_gc(_argument)
        require "objspace"
        before = ObjectSpace.count_objects
        bytes = ObjectSpace.count_objects_size[:TOTAL]
        seconds, = costs_of(proc { GC.start })
        after = ObjectSpace.count_objects
        bytes -= ObjectSpace.count_objects_size[:TOTAL]
        freed = before.except(:TOTAL, :FREE).to_h { |type, number| [type, number - after.fetch(type, 0)] }
        freed.select! { |_, number| number.positive? }
        @printer.line "Freed #{count(freed.values.sum, "object")} (#{size(bytes.clamp(0..))}) in #{milliseconds(seconds)}; " \
                      "#{grouped(after[:TOTAL] - after[:FREE])} live."
        freed.sort_by { |_, number| -number }.each { |type, number| @printer.line "#{grouped(number).rjust(11)}  #{type}" }
      end

      #: (String) -> void
      def command_why(code)
        return usage("why") if code.empty?

        require "objspace"
        path = ObjectSpace.retention_path(evaluate(code))
        @printer.line path ? path.join(@printer.paint(" -> ", :note)) : "Nothing keeps it alive."
      end

      #: (String) -> void
      def command_layout(code)
        return usage("layout") if code.empty?

        require "objspace"
        facts = ObjectSpace.layout(evaluate(code))
        width = facts.keys.map(&:size).max
        facts.each { |name, fact| @printer.line "  #{@printer.paint(name.to_s.ljust(width), :heading)}  #{fact}" }
      end

      #: (Integer) -> String
      def grouped(number) = number.to_s.gsub(/\B(?=(\d{3})+\z)/, ",")

      #: (Integer, String) -> String
      def count(number, noun) = "#{grouped(number)} #{noun}#{"s" unless number == 1}"

      #: (Float) -> String
      def milliseconds(seconds) = format("%.2f ms", seconds * 1000)

      #: (Integer) -> String
      def size(bytes)
        return "#{bytes} B" if bytes < 1024

        bytes < 1024**2 ? format("%.1f KiB", bytes / 1024.0) : format("%.1f MiB", bytes / (1024.0**2))
      end
    end
  end
end
