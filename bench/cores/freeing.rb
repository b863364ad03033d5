# The time to replace large Strings again and again. BALAS_GC_THREADS=1 gives the time without the freeing thread.

kept = Array.new(4)
start = Process.clock_gettime(Process::CLOCK_MONOTONIC)
100.times { |round| kept[round % 4] = "x" * 40_000_000 }
puts format("100 Strings of 40 MB take %.0f ms", (Process.clock_gettime(Process::CLOCK_MONOTONIC) - start) * 1000)
