require_relative "../scratch"
require "etc"
require "open3"

spec "a command in several arguments never meets a shell" do
  assert_equal "$HOME; *\n", IO.popen(["echo", "$HOME; *"], &:read)
  assert_raises(Errno::ENOENT) { IO.popen(["echo a; echo b"]) }
end

spec "$? tells how a child ended" do
  assert_equal [false, 3], [system("exit 3"), $?.exitstatus]
  assert_equal [nil, 127], [system("balas-no-such-program"), $?.exitstatus]
  system("kill -TERM $$")
  assert_equal [nil, 15], [$?.exitstatus, $?.termsig]
  assert_raises(RuntimeError, "Command failed with exit 1: false") { system("false", exception: true) }
end

spec "spawn sets the child's environment, folder and descriptors" do
  in_scratch_folder("inner/" => nil) do |folder|
    File.open("extra", "w") do |extra|
      Process.wait spawn({ "WORD" => "hi" }, "echo $WORD; pwd >&2; echo 3 >&3", chdir: "inner", out: "log", err: %i[child out], 3 => extra)
    end
    assert_equal ["hi\n#{folder}/inner\n", "3\n"], [File.read("log"), File.read("extra")]
  end
end

spec "a two-way pipe closes one way at a time" do
  IO.popen("sort", "r+") do |sort|
    sort.puts "b", "a"
    sort.close_write
    assert_equal "a\nb\n", sort.read
  end
end

spec "Open3 moves more than a pipe holds, in both directions" do
  output, errors, status = Open3.capture3("cat; echo done >&2", stdin_data: "x" * 300_000)
  assert_equal [300_000, "done\n", true], [output.size, errors, status.success?]
  assert_equal "B\n", Open3.pipeline_r("echo b", %w[tr b B]) { |last, _waiters| last.read }
end

spec "ENV reaches children" do
  ENV["BALAS_SPEC"] = "set"
  assert_equal "set\n", `echo $BALAS_SPEC`
  assert_equal "set", ENV.delete("BALAS_SPEC")
  assert_raises(KeyError, 'key not found: "BALAS_SPEC"') { ENV.fetch("BALAS_SPEC") }
end

spec "a trap runs, and without one a signal raises" do
  caught = []
  previous = trap("USR1") { |number| caught << Signal.signame(number) }
  Process.kill("USR1", Process.pid)
  sleep 0.01 while caught.empty?
  assert_equal ["USR1"], caught
  trap("USR1", previous)
  assert_raises(SignalException, "SIGUSR1") { Process.kill("USR1", Process.pid) && sleep(10) }
end

spec "SystemCallError picks its class by number" do
  error = SystemCallError.new("here", Errno::EACCES::Errno)
  assert_equal [Errno::EACCES, "Permission denied - here"], [error.class, error.message]
end

spec "Etc knows the superuser" do
  assert_equal 0, Etc.getpwnam(Etc.getpwuid(0).name).uid
end

spec "a missing program is reported, whichever descriptor is redirected" do
  IO.pipe do |_reader, writer|
    (3..writer.fileno + 8).each do |descriptor|
      assert_raises(Errno::ENOENT) { spawn("/no/such/program", descriptor => writer) }
      assert_raises(SystemCallError) { spawn("/no/such/program", descriptor => :close) }
    end
  end
end

spec "a failed exec leaves the process as it was" do
  state = -> { [Dir.pwd, File.umask, Process.getrlimit(:CORE), $stdout.stat.ino, ENV.to_h] }
  before = state.call
  IO.pipe do |reader, writer|
    options = { chdir: "/", umask: 0o77, rlimit_core: [0, Process.getrlimit(:CORE).last], out: writer, reader => :close }
    assert_raises(Errno::ENOENT) { exec({ "BALAS_SPEC" => "set" }, "/no/such/program", options) }
    assert_equal before, state.call
    assert_equal [true, :wait_readable], [reader.close_on_exec?, reader.read_nonblock(1, exception: false)]
    reader.close
    assert_raises(Errno::EPIPE) { writer.write("x") }
  end
end

spec "only an executable is found on the PATH, and one without #! goes to the shell" do
  in_scratch_folder("bin/" => nil, "bin/tool" => "exit 6") do |folder|
    assert_raises(Errno::ENOENT) { spawn({ "PATH" => "#{folder}/bin" }, "tool") }
    File.chmod(0o755, "bin/tool")
    assert_equal 6, Process.wait2(spawn({ "PATH" => "#{folder}/bin" }, "tool")).last.exitstatus
  end
end

spec "a child inherits an ignored SIGPIPE only if the program asked for that" do
  survives = -> { system("kill -PIPE $$") }
  refute survives.call
  trap("PIPE", "IGNORE")
  assert survives.call
  trap("PIPE", "DEFAULT")
  refute survives.call
end

spec "a signal waits for the handler that is running" do
  events = []
  trap("USR2") { events << :second }
  trap("USR1") do
    Process.kill("USR2", $$)
    events << :first
  end
  Process.kill("USR1", $$)
  Thread.pass until events.size == 2
  assert_equal %i[first second], events
  %w[USR1 USR2].each { trap(it, "DEFAULT") }
end

spec "the title is what the system shows, and may be longer than the arguments" do
  shown = -> { File.exist?("/proc/self/cmdline") ? File.read("/proc/self/cmdline")[/[^\0]*/] : `ps -o command= -p #{$$}`.strip }
  environment, name = ENV.to_h, $0
  assert_equal "worker 1", Process.setproctitle("worker 1")
  assert_equal ["worker 1", name], [shown.call, $0]
  $0 = "w" * 100
  assert_equal ["w" * 100, environment], [shown.call, ENV.to_h]
  assert_raises(ArgumentError, "string contains null byte") { $0 = "a\0b" }
end
