require_relative "../scratch"

spec "unreachable Files are flushed and closed when descriptors run out" do
  in_scratch_folder do
    Process.setrlimit(:NOFILE, 64, Process.getrlimit(:NOFILE).last)
    2000.times { File.open("log", "a").write("x") }
    GC.start
    assert File.size("log") > 1900
  end
end
