# The collector's helper threads. Each case has a process of its own, so that its threads can be counted.
require_relative "../helper"
require "etc"
require "open3"
require "rbconfig"

def output_of(script, environment = {}) = Open3.capture2(environment, RbConfig.ruby, "-e", script)[0]

spec "a wide graph survives marking by two threads" do
  assert_equal "true\n", output_of(<<~RUBY, "BALAS_GC_VERIFY" => "1")
    rows = Array.new(1000) { |row| Array.new(400) { |column| [{ row => column.to_s }, -> { column }] } }
    3.times { GC.start }
    p(rows.each_with_index.all? { |cells, row| cells.all? { |hash, column| hash[row] == column.call.to_s } })
  RUBY
end

if File.directory?("/proc/self/task")
  COUNT_THREADS = 'def threads = Dir.children("/proc/self/task").size; before = threads;'.freeze
  DROP_BUFFERS = 'kept = Array.new(4); 12.times { |round| kept[round % 4] = "x" * 16_000_000 }; p threads - before'.freeze

  spec "a small script starts no thread" do
    assert_equal "1\n", output_of("#{COUNT_THREADS} 300_000.times { 'x' * 1000 }; p threads")
  end

  spec "large buffers are freed on another thread, if there is a core for it" do
    assert_equal Etc.nprocessors > 1 ? "1\n" : "0\n", output_of(COUNT_THREADS + DROP_BUFFERS)
    assert_equal "0\n", output_of(COUNT_THREADS + DROP_BUFFERS, "BALAS_GC_THREADS" => "1")
  end

  spec "the collector takes no core from another Ractor" do
    occupy = "port = Ractor::Port.new; #{Etc.nprocessors - 1}.times { Ractor.new(port) { it << 1; Ractor.receive } && port.receive };"
    assert_equal "0\n", output_of(occupy + COUNT_THREADS + DROP_BUFFERS)
  end
end
