require_relative "../../examples"

spec "an IO is read in pieces" do
  gives([97, 98, "\n", "cd\n", true, true]) { with_io { |io| [io.getbyte, io.readbyte, io.readchar, io.readline, io.eof?, io.eof] } }
  gives([[195, 169], ["é"], [233]]) { with_io("é") { |io| [io.each_byte.to_a, io.rewind && io.set_encoding("UTF-8").each_char.to_a, io.rewind && io.each_codepoint.to_a] } }
  gives(["cd", "a", 3, "cd\n"]) { with_io { |io| [io.pread(2, 3), io.sysread(1), io.sysseek(3), io.readpartial(9)] } }
  gives([nil, "Aa", 0, 4]) { with_io { |io| [io.ungetbyte(65), io.read(2), io.seek(-2, :END), io.tell] } }
  gives(8) { with_io { |io| (io.lineno = 7) && io.gets && io.lineno } }
  gives(["UTF-8", "UTF-8", nil]) { with_io("\uFEFFa", "rb") { |io| [io.set_encoding_by_bom.name, io.external_encoding.name, io.internal_encoding] } }
end

spec "an IO is written in pieces" do
  gives([1, 1, 1, 33, 0, 0, "xz!cd\n"]) { with_io { |io| [io.syswrite("x"), io.pwrite("y", 1), io.write_nonblock("z"), io.putc(33), io.fsync, io.fdatasync, io.rewind && io.read] } }
  gives([true, nil]) { with_io { |io| [io.wait_writable(0) == io, io.advise(:sequential)] } }
  gives([2, "ab"]) { with_file { |path| [IO.copy_stream(path, "#{path}.other", 2), File.read("#{path}.other")] } }
end

spec "an IO has settings" do
  gives([false, true, false, true, false, false, true, true]) { with_io { |io| [io.sync, io.sync = true, io.binmode?, io.binmode.binmode?, io.tty?, io.isatty, io.to_io == io, io.to_path == io.path] } }
  gives([true, false, 0]) { with_io { |io| [io.close_on_exec?, io.close_on_exec = false, io.fcntl(1)] } }
  gives(false) { with_io { |io| IO.for_fd(io.fileno).tap { |copy| copy.autoclose = false }.autoclose? } }
  gives(true) { with_file { |path| IO.new(IO.sysopen(path)).tap { |io| io.close_read }.closed? } }
  gives(nil) { IO.pipe { |reader, _| reader.wait_priority(0) } }
  gives([nil, true]) { [IO.try_convert(1), IO.try_convert($stdin) == $stdin] }
end

spec "ARGF reads its files as one IO" do
  gives([97, 98, "\n", 3, "cd\n", true, true, []]) { with_argf { |argf| [argf.getbyte, argf.readbyte, argf.readchar, argf.tell, argf.readline, argf.eof?, argf.eof, argf.argv] } }
  gives([0, "c", ["d", "\n"]]) { with_argf { |argf| [argf.seek(3), argf.readpartial(1), argf.each_char.to_a] } }
  gives([[97], [97]]) { [with_argf { |argf| argf.each_byte.first(1) }, with_argf { |argf| argf.each_codepoint.first(1) }] }
  gives([true, true, false, true]) { with_argf { |argf| [argf.binmode.binmode?, argf.fileno == argf.to_io.fileno, argf.closed?, argf.skip.closed?] } }
  gives(["UTF-8", "UTF-16LE"]) { with_argf { |argf| [argf.set_encoding("UTF-8:UTF-16LE").external_encoding.name, argf.internal_encoding.name] } }
  gives([nil, 4, 4]) { with_argf { |argf| [argf.inplace_mode, argf.lineno = 4, argf.lineno] } }
  gives(".old") { ARGF.class.new.tap { |argf| argf.inplace_mode = ".old" }.inplace_mode }
  fails_with(IOError) { ARGF.class.new.to_write_io }
end

spec "ioctl fills in a String, and refuses the requests that it doesn't know" do
  bytes_to_read = RUBY_PLATFORM.include?("linux") ? 0x541B : 0x4004667F
  IO.pipe do |reader, writer|
    writer.write("abc")
    count = +""
    assert_equal 0, reader.ioctl(bytes_to_read, count)
    assert_equal 3, count.unpack1("i")
    assert_raises(Errno::ENOTTY) { reader.ioctl(0x1234, count) }
    assert_raises(FrozenError) { reader.ioctl(bytes_to_read, count.freeze) }
    assert_raises(Errno::ENOTTY) { reader.ioctl(bytes_to_read, 1) }
  end
end
