require_relative "../helper"
require "observer"

spec "observers hear only of changes" do
  subject = Object.new.extend(Observable)
  heard = []
  subject.add_observer(->(news, urgent:) { heard << [news, urgent] }, :call)
  subject.notify_observers(:ignored)
  subject.changed
  subject.notify_observers(:news, urgent: true)
  assert_equal [[[:news, true]], false, 1], [heard, subject.changed?, subject.count_observers]
  assert_raises(NoMethodError) { subject.add_observer(1) }
end
