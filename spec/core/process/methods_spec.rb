require_relative "../../examples"
require "rbconfig"

spec "a process knows who it is" do
  gives([true, true, Integer, true, true]) { [Process.ppid > 0, Process.getpgid(0) == Process.getpgrp, Process.getsid.class, Process.argv0.frozen?, Process.warmup] }
  gives(true) { [Process::Sys.getuid, Process::Sys.geteuid, Process::Sys.getgid, Process::Sys.getegid] == [Process::UID.rid, Process::UID.eid, Process::GID.rid, Process::GID.eid] }
  gives([0, true, true]) { [Process::UID.from_name("root"), Process::UID.grant_privilege(Process.euid) == Process.euid, Process::UID.change_privilege(Process.uid) == Process.uid] }
  gives([nil, nil, nil]) { [Process::Sys.setuid(Process.uid), Process::Sys.seteuid(Process.euid), Process::Sys.setreuid(-1, -1)] }
  gives([nil, nil, nil]) { [Process::Sys.setgid(Process.gid), Process::Sys.setegid(Process.egid), Process::Sys.setregid(-1, -1)] }
  gives(true) { [Process.uid = Process.uid, Process.euid = Process.euid, Process.gid = Process.gid, Process.egid = Process.egid].uniq.size < 3 }
  gives(0) { Process.setpriority(Process::PRIO_PROCESS, 0, Process.getpriority(Process::PRIO_PROCESS, 0)) }
  fails_with(Errno::EINVAL) { Process.setpgid(-5, 0) }
  gives([true, 1.0]) { [Process.clock_gettime(Process::CLOCK_REALTIME, :second) > 10**9, Process.clock_getres(:TIME_BASED_CLOCK_REALTIME)] }
  gives([2, 3, 4]) { Process::Tms.new.tap { |t| t.utime = 1; t.stime = 2; t.cutime = 3; t.cstime = 4 }.then { |t| [t.stime, t.cutime, t.cstime] } }
end

spec "a child is waited for" do
  gives([true, false, false, false, nil]) { Process.wait2(spawn("exit 3"))[1].then { |status| [status.exited?, status.signaled?, status.stopped?, status.coredump?, status.stopsig] } }
  gives([3, 4]) { [Process.waitpid2(spawn("exit 3"))[1].exitstatus, Process.waitpid(spawn("exit 4")) && Process.last_status.exitstatus] }
  gives([5, [6]]) { [Process.detach(spawn("exit 5")).value.exitstatus, spawn("exit 6") && Process.waitall.map { |_, status| status.exitstatus }] }
  gives([true, "a\n"]) { [system("true"), `echo a`] }
end

spec "a process can lead a group or a session of its own" do
  %w[Process.setpgrp Process.setsid].each do |call|
    assert_equal "true", IO.popen([RbConfig.ruby, "-e", "#{call}; print Process.getpgrp == $$"], &:read)
  end
end

spec "a process's groups and saved ids can be set to what they are" do
  gives([true, true]) { [Process::UID, Process::GID].map { |kind| kind.re_exchangeable? && kind.sid_available? } }
  gives(true) { [Process::UID.re_exchange, Process::GID.re_exchange] == [Process.euid, Process.egid] }
  gives(true) { [Process::UID.eid = Process.euid, Process::GID.eid = Process.egid] == [Process::UID.eid, Process::GID.eid] }
  gives(true) { Process.maxgroups.then { |most| (Process.maxgroups = most) && Process.maxgroups == most } }
  fails_with(ArgumentError) { Process.groups = [0] * (Process.maxgroups + 1) }
  fails_with(TypeError) { Process.initgroups(1, 0) }
end
