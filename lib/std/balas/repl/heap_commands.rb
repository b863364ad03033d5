module Balas
  class REPL
    # The commands that look at memory. Each is given the text after its name.
    module HeapCommands
      BAR_WIDTH = 30
      TOP_CLASSES = 6

      private

      # The code is parsed as a block first, so that its nodes are not counted.
      #: (String) -> void
      def command_measure(code)
        return usage("measure") if code.empty?

        block = block_of(code)
        overhead = Array.new(2) { costs_of(proc {}) }.last # The first time loads code.
        value = nil
        seconds, objects, collections, pause = costs_of(proc { value = block.call })
        @printer.note "#{milliseconds(seconds)}, #{count(objects - overhead[1], "object")} allocated, " \
                      "#{count(collections, "collection")} (#{milliseconds(pause / 1e9)})"
        answer(value)
      end

      #: (String) -> Proc
      def block_of(code)
        evaluate("if false then #{code}\nend") # The variables that it assigns outlive the block.
        evaluate("::Kernel.proc do #{code}\nend")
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
        list_classes(Primitive::ObjectSpace.class_census)
      end

      #: (Hash[Symbol, Integer], Integer) -> String
      def pool_row(pool, largest)
        pages, slots, live = pool.values_at(:heap_eden_pages, :heap_eden_slots, :heap_live_slots)
        length = (pages * BAR_WIDTH).fdiv(largest).ceil
        used = slots.zero? ? 0 : (live * length).fdiv(slots).ceil
        bar = @printer.paint("#" * used, :string) + @printer.paint("." * (length - used), :note)
        format("%4d B %7s %11s %9s  %s", pool[:slot_size], grouped(pages), grouped(live), grouped(slots - live), bar)
      end

      # A census has, for each class's name, the number of its instances and their bytes.
      #: (Hash[String, [Integer, Integer]]) -> void
      def list_classes(census)
        @printer.line @printer.paint("       size     objects  class", :heading)
        census.max_by(TOP_CLASSES) { |_, (_, bytes)| bytes }.each do |name, (objects, bytes)|
          @printer.line "#{size(bytes).rjust(11)}#{grouped(objects).rjust(12)}  #{name}"
        end
      end

      #: (String) -> void
      def command_gc(_argument)
        require "objspace"
        before = Primitive::ObjectSpace.class_census
        seconds, = costs_of(proc { GC.start })
        after = Primitive::ObjectSpace.class_census
        freed = before.to_h { |name, totals| [name, totals.zip(after.fetch(name, [0, 0])).map { |was, now| was - now }] }
        freed.select! { |_, totals| totals.all?(&:positive?) }
        @printer.line "Freed #{total(freed)} in #{milliseconds(seconds)}, leaving #{total(after)}."
        list_classes(freed) unless freed.empty?
      end

      #: (Hash[String, [Integer, Integer]]) -> String
      def total(census) = "#{count(census.values.sum(&:first), "object")} (#{size(census.values.sum(&:last))})"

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

        bytes < 1024**2 ? format("%.1f KB", bytes / 1024.0) : format("%.1f MB", bytes / (1024.0**2))
      end
    end
  end
end
