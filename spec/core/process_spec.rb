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
