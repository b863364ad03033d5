require_relative "../../examples"

spec "a Monitor can be entered again by its owner" do
  gives([nil, true, true, true, true, nil]) { Monitor.new.then { |lock| [lock.enter, lock.try_enter, lock.mon_try_enter, lock.try_mon_enter, lock.mon_locked?, lock.mon_check_owner] } }
  gives([nil, nil, false, 5]) { Monitor.new.then { |lock| [lock.mon_enter, lock.mon_exit, lock.mon_locked?, lock.mon_synchronize { 5 }] } }
  gives([false, true]) { Monitor.new.then { |lock| lock.synchronize { [lock.wait_for_cond(ConditionVariable.new, 0), lock.mon_owned?] } } }
  gives(nil) { Monitor.new.then { |lock| lock.synchronize { lock.new_cond.wait_while { false } } } }
  gives(1) { Module.new { MonitorMixin.extend_object(self) }.mon_synchronize { 1 } }
end

spec "MonitorMixin is Ruby, so its methods have a source location" do
  path, line = MonitorMixin.instance_method(:synchronize).source_location
  assert_equal [String, Integer], [path.class, line.class]
end
