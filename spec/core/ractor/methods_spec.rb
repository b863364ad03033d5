require_relative "../../helper"

Warning[:experimental] = false

spec "a Ractor has a default port and values of its own" do
  ractor = Ractor.new { [Ractor.recv, Ractor.store_if_absent(:a) { 1 }, Ractor.store_if_absent(:a) { 2 }] }
  ractor.default_port << 5
  assert_equal [5, 1, 1], ractor.value
end

spec "a port that no longer monitors a Ractor hears nothing of its end" do
  ractor = Ractor.new { Ractor.receive }
  port = Ractor::Port.new
  ractor.monitor(port)
  ractor.unmonitor(port)
  ractor.send(1).join
  assert_equal :first, (port << :first).receive
end
