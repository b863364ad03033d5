require_relative "../helper"
require "timeout"

spec "a block that ends in time gives its value" do
  assert_equal [60, :free], [Timeout.timeout(60) { it }, Timeout.timeout(nil) { :free }]
end

spec "it interrupts sleeping, reading and computing" do
  IO.pipe do |reader, _|
    [-> { sleep }, -> { reader.gets }, -> { loop { 1 } }].each do |work|
      assert_raises(Timeout::Error, "execution expired") { Timeout.timeout(0.01) { work.call } }
    end
  end
end

spec "a bare rescue inside can't swallow it" do
  assert_raises(Timeout::Error) { Timeout.timeout(0.01) { sleep rescue nil } }
end

spec "the outer of two limits raises its own class" do
  assert_raises(IOError, "late") { Timeout.timeout(0.01, IOError, "late") { Timeout.timeout(60) { sleep } } }
end

spec "one thread watches every limit, and a nearer one wakes it" do
  Timeout.timeout(Float::INFINITY) do
    assert_raises(Timeout::Error) { Timeout.timeout(0.01) { sleep } }
    assert_equal(1, Thread.list.count { it.name == "Timeout" })
  end
end

spec "a limit that ends just as its block does never strikes later" do
  outcomes = Array.new(30) do
    Timeout.timeout(0.001) { sleep(0.001).then { :done } }
  rescue Timeout::Error
    :late
  end
  sleep 0.01
  assert_equal [], outcomes - %i[done late]
end

spec "it works in a signal handler" do
  outcome = Queue.new
  trap(:USR1) { outcome << (Timeout.timeout(0.01) { sleep } rescue $!.class) }
  Process.kill(:USR1, Process.pid)
  assert_equal Timeout::Error, outcome.pop
end
