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
