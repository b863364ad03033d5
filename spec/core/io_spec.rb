require_relative "../scratch"

in_scratch_folder("lines" => "one\r\ntwo\n\n\nthree") do
  spec "gets takes a separator, a limit and chomp" do
    assert_equal ["one", "two", "", "", "three"], File.readlines("lines", chomp: true)
    assert_equal ["one\r\ntwo\n\n", "three"], File.readlines("lines", "")
    assert_equal ["one\r\ntw", "o\n\n\nthree"], File.readlines("lines", "tw")
    File.open("lines") { |file| assert_equal ["on", "e\r\n", 1, "two\n\n\nthree", nil], [file.gets(2), file.gets, $., file.gets(nil), file.gets] }
  end

  spec "a limit never splits a character" do
    File.write("accents", "éèà")
    assert_equal ["éè", "à"], File.readlines("accents", 3)
  end

  spec "a separator is found across the end of the buffer" do
    File.write("long", "#{"x" * 8191}<>rest")
    assert_equal [8193, 4], File.readlines("long", "<>").map(&:size)
  end

  spec "reading and writing share one position" do
    File.open("mixed", "w+") do |file|
      file.write("abcdef")
      file.rewind
      assert_equal "ab", file.read(2)
      file.write("X")
      file.ungetc(file.getc)
      assert_equal [3, "def"], [file.pos, file.read]
    end
    assert_equal "abXdef", File.read("mixed")
  end

  spec "modes name encodings" do
    File.binwrite("marked", "\xEF\xBB\xBFé")
    File.binwrite("legacy", "caf\xE9 \x80\n")
    File.binwrite("wide", "\xFF\xFEa\0\n\0b\0")
    assert_equal "é", File.read("marked", mode: "r:bom|utf-8")
    assert_equal "café €\n", File.open("legacy", "r:windows-1252:utf-8", &:gets)
    assert_equal ["a\n", "b"], File.open("wide", "rb:bom|utf-16le:utf-8", &:readlines)
    File.write("legacy", "é", encoding: "iso-8859-1")
    assert_equal "\xE9".b, File.binread("legacy")
    assert_equal "one\n", File.open("lines", "rt", &:gets)
  end

  spec "misuse raises" do
    assert_raises(IOError, "not opened for writing") { File.open("lines") { |file| file.puts } }
    assert_raises(IOError, "closed stream") { File.open("lines", &:itself).read }
    assert_raises(IOError, "uninitialized stream") { File.allocate.gets }
    assert_raises(ArgumentError, "invalid access mode rw") { File.open("lines", "rw") }
    assert_raises(Errno::ENOENT, "No such file or directory @ rb_sysopen - absent") { File.read("absent") }
  end

  spec "reopen redirects a stream" do
    File.open("first", "w") { |file| file.reopen("second", "w").print("moved") }
    assert_equal ["", "moved"], [File.read("first"), File.read("second")]
  end
end

spec "a pipe blocks only the thread that waits for it" do
  IO.pipe do |reader, writer|
    assert_equal :wait_readable, reader.read_nonblock(1, exception: false)
    thread = Thread.new { reader.read }
    writer.write("x" * 200_000)
    writer.close
    assert_equal 200_000, thread.value.size
  end
end

spec "closing a stream wakes the thread that reads it" do
  IO.pipe do |reader, _writer|
    thread = Thread.new { assert_raises(IOError, "stream closed in another thread") { reader.gets } }
    Thread.pass until thread.stop?
    reader.close
    thread.join
  end
end

spec "threads can open both ends of a named pipe" do
  in_scratch_folder do
    File.mkfifo("fifo")
    thread = Thread.new { File.write("fifo", "through") }
    assert_equal ["through", 7], [File.read("fifo"), thread.value]
  end
end

spec "puts needs only a write method" do
  written = []
  $stdout = Object.new.tap { |output| output.define_singleton_method(:write) { |*texts| written.concat(texts) } }
  print 1, :a
  p "b"
  $stdout = STDOUT
  assert_equal "1a\"b\"\n", written.join
end

spec "advice reaches the system" do
  File.open(__FILE__) do |file|
    assert_equal nil, file.advise(:sequential)
    assert_raises(NotImplementedError, "Unsupported advice: :hurry") { file.advise(:hurry) }
    assert_raises(Errno::EINVAL) { file.advise(:normal, 0, -1) } if RUBY_PLATFORM.include?("linux")
  end
end

spec "putc needs only write of $stdout" do
  written = []
  $stdout = Object.new.tap { |output| output.define_singleton_method(:write) { written << it } }
  putc 65
  putc "bc"
  assert_equal %w[A b], written
ensure
  $stdout = STDOUT
end
