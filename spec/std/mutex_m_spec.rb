require_relative "../helper"
require "mutex_m"

spec "an extended object locks itself" do
  counter = Object.new.extend(Mutex_m)
  assert(counter.synchronize { counter.locked? })
  refute counter.locked?
end
