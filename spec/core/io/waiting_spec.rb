require_relative "../../helper"
require "fcntl"
require "timeout"

MORE_THAN_A_PIPE = 300_000

# A thread that has run its block as far as it can. Its value is the message of any IOError.
def blocked
  thread = Thread.new do
    yield
  rescue IOError => e
    e.message
  end
  Thread.pass until thread.stop?
  thread
end

# Yields a new pipe twice: with descriptors that refuse to wait, and with ones that would wait in the system.
def each_kind_of_pipe
  [File::NONBLOCK, 0].each do |flags|
    IO.pipe do |reader, writer|
      [reader, writer].each { it.fcntl(Fcntl::F_SETFL, flags) }
      yield reader, writer
    end
  end
end

spec "IO#timeout limits each wait" do
  each_kind_of_pipe do |reader, writer|
    assert_equal nil, reader.timeout
    reader.timeout = writer.timeout = 0.001
    assert_equal [0.001, 0.001], [reader.timeout, reader.dup.then { |copy| copy.timeout.tap { copy.close } }]
    assert_raises(IO::TimeoutError, "Blocking operation timed out!") { reader.gets }
    assert_equal nil, reader.wait_readable
    assert_raises(IO::TimeoutError) { writer.write("x" * MORE_THAN_A_PIPE) }
    assert_equal "xxx", reader.read(3)
    assert_raises(ArgumentError) { reader.timeout = -1 }
    assert_raises(TypeError) { reader.timeout = "1" }
  end
end

spec "close wakes those that read, write and wait" do
  each_kind_of_pipe do |reader, writer|
    threads = [blocked { reader.read(1) }, blocked { reader.wait_readable }]
    reader.close
    assert_equal ["stream closed in another thread"] * 2, threads.map(&:value)
    assert writer.wait_writable(0)
  end
  each_kind_of_pipe do |_reader, writer|
    threads = [blocked { writer.write("x" * MORE_THAN_A_PIPE) }, blocked { writer.write("y") }]
    writer.close
    assert_equal ["stream closed in another thread"] * 2, threads.map(&:value)
  end
end

spec "a waiter isn't fooled by a new descriptor with the same number" do
  IO.pipe do |reader, _writer|
    thread = blocked { IO.select([reader]) }
    reader.close
    IO.pipe { assert_equal "stream closed in another thread", thread.value }
  end
end

spec "an interrupted write leaves nothing for close to wait for" do
  each_kind_of_pipe do |_reader, writer|
    assert_raises(Timeout::Error) { Timeout.timeout(0.005) { writer.write("x" * MORE_THAN_A_PIPE) } } while writer.wait_writable(0)
    assert_raises(Timeout::Error) { Timeout.timeout(0.005) { writer.write("x") } }
    assert_raises(Timeout::Error) { Timeout.timeout(0.005) { writer.syswrite("x") } }
    assert_equal nil, writer.close
  end
end

spec "an interrupted flush keeps what was buffered" do
  each_kind_of_pipe do |reader, writer|
    filled = 0
    filled += writer.syswrite("x" * MORE_THAN_A_PIPE) while writer.wait_writable(0)
    writer.sync = false
    writer.write("kept")
    assert_raises(Timeout::Error) { Timeout.timeout(0.005) { writer.flush } }
    reader.read(filled)
    writer.close
    assert_equal "kept", reader.read
  end
end

spec "long writes from several threads don't mingle" do
  each_kind_of_pipe do |reader, writer|
    %w[a b c].each { |letter| Thread.new { writer.write(letter * MORE_THAN_A_PIPE) } }
    assert_equal %w[a b c], reader.read(3 * MORE_THAN_A_PIPE).squeeze.chars.sort
  end
end

spec "each of several readers gets its share" do
  IO.pipe do |reader, writer|
    threads = Array.new(3) { blocked { reader.read(1) } }
    writer.write("abc")
    assert_equal %w[a b c], threads.map(&:value).sort
  end
end

spec "each of many waiting threads wakes for its own descriptor" do
  pipes = Array.new(40) { IO.pipe }
  threads = pipes.map { |reader, _| blocked { reader.gets } }
  20.times { Thread.pass }
  pipes[0][0].close
  assert_equal "stream closed in another thread", threads[0].value
  39.downto(1) do |index|
    pipes[index][1].puts(index)
    assert_equal ["#{index}\n", index - 1], [threads[index].value, threads.count(&:alive?)]
  end
  pipes.flatten.each(&:close)
end

spec "select answers the objects that it was given, and counts buffered input as ready" do
  IO.pipe do |reader, writer|
    wrapper = Struct.new(:to_io).new(reader)
    assert_equal [[], [writer], []], IO.select([wrapper], [writer], [reader], 0)
    writer.puts "a", "b"
    reader.gets
    assert_equal [[wrapper], [], []], IO.select([wrapper], nil, nil, Float::INFINITY)
    assert_raises(TypeError, "no implicit conversion of Integer into IO") { IO.select([1]) }
    assert_raises(RangeError, "NaN out of Time range") { IO.select([reader], nil, nil, Float::NAN) }
  end
end

spec "a closed peer doesn't end a wait for urgent data" do
  IO.pipe do |ended, closed|
    closed.close
    IO.pipe do |reader, writer|
      thread = blocked { IO.select([reader], nil, [ended]) }
      writer.write("x")
      assert_equal [[reader], [], []], thread.value
    end
  end
end

spec "select on a descriptor that is closed behind its IO is an error" do
  IO.pipe do |reader, _writer|
    stale = IO.for_fd(reader.fileno, autoclose: false)
    reader.close
    assert_raises(Errno::EBADF) { IO.select([stale]) }
  end
end

spec "reading a number of bytes leaves the rest of a pipe to other readers" do
  IO.pipe do |reader, writer|
    writer.write("abc")
    assert_equal "a", reader.read(1)
    assert_equal("bc", reader.dup.then { |other| other.read_nonblock(10).tap { other.close } })
    assert_equal :wait_readable, reader.read_nonblock(1, exception: false)
  end
end
