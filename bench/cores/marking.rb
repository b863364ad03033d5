# The time of a full collection of 10 million live objects. BALAS_GC_THREADS=1 gives the time with one thread.

Branch = Class.new do
  def initialize(left, right)
    @left = left
    @right = right
  end
end

def tree(size) = size.zero? ? nil : Branch.new(tree((size - 1) / 2), tree(size / 2))

$live = tree(10_000_000)
times = Array.new(7) do
  start = Process.clock_gettime(Process::CLOCK_MONOTONIC)
  GC.start
  Process.clock_gettime(Process::CLOCK_MONOTONIC) - start
end
puts format("a full collection takes %.1f ms", times.sort[3] * 1000)
