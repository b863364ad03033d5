require_relative "../helper"
require "logger"
require "stringio"
require "tmpdir"

BARE = ->(label, _time, program, message) { "#{label} #{program} #{message}\n" }

spec "messages below the level are not even made" do
  logger = Logger.new(out = StringIO.new, level: :info, progname: "app", formatter: BARE)
  logger.debug { raise "made" }
  logger.info("one")
  logger.error("db") { "two" }
  logger.add(nil, "three")
  assert_equal "INFO app one\nERROR db two\nANY app three\n", out.string
  assert_raises(ArgumentError, "invalid log level: loud") { logger.level = :loud }
end

spec "the default format shows exceptions and inspects other objects" do
  formatter = Logger::Formatter.new
  time = Time.utc(2020, 2, 3, 4, 5, 6, 7)
  assert_equal "W, [2020-02-03T04:05:06.000007 ##{$$}]  WARN -- app: [:a]\n", formatter.call("WARN", time, "app", [:a])
  assert formatter.call("ERROR", time, nil, IOError.new("gone")).end_with?("ERROR -- : gone (IOError)\n\n")
end

spec "with_level holds for one Fiber and one block" do
  logger = Logger.new(nil, level: :error)
  assert_equal [0, 3], logger.with_level(:debug) { [logger.level, Fiber.new { logger.level }.resume] }
  assert_equal 3, logger.level
end

spec "two loggers share a file's rotation by size" do
  Dir.mktmpdir do |folder|
    loggers = Array.new(2) { Logger.new("#{folder}/log", 3, 1, skip_header: true) }
    %w[aa bb cc dd].each { |text| loggers[0] << text }
    loggers[1] << "ee"
    loggers.each(&:close)
    assert_equal({ "log" => "ddee", "log.0" => "cc", "log.1" => "bb" },
                 Dir.children(folder).to_h { [_1, File.read("#{folder}/#{_1}")] })
  end
end

spec "a file from an earlier day is moved aside" do
  Dir.mktmpdir do |folder|
    File.write("#{folder}/log", "old")
    File.utime(0, 0, "#{folder}/log")
    Logger.new("#{folder}/log", "daily").tap { _1 << "new" }.close
    assert_equal ["old"], Dir["#{folder}/log.*"].map { File.read(_1) }
    assert File.read("#{folder}/log").match?(/\A# Logfile created on .*\nnew\z/)
  end
  assert_equal Time.local(2025, 3, 1), Logger::Period.next_rotate_time(Time.local(2025, 2, 28, 9), "monthly")
  assert_equal Time.local(2025, 2, 22, 23, 59, 59), Logger::Period.previous_period_end(Time.local(2025, 2, 28), :weekly)
end

spec "a failed write is a warning, unless its class is listed" do
  closed = StringIO.new.tap(&:close)
  $stderr = warnings = StringIO.new
  Logger.new(closed).info("lost")
  assert_equal "log writing failed. not opened for writing\n", warnings.string
  assert_raises(IOError) { Logger.new(closed, reraise_write_errors: [IOError]).info("lost") }
ensure
  $stderr = STDERR
end
