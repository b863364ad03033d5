# frozen_string_literal: true

require "logger/severity"
require "logger/formatter"
require "logger/log_device"

# Writes messages of at least a given severity to a file or an IO.
class Logger
  include Severity

  VERSION = "1.7.0"
  ProgName = "logger.rb/v#{VERSION}".freeze
  SEV_LABEL = %w[DEBUG INFO WARN ERROR FATAL ANY].freeze

  class Error < RuntimeError; end
  class ShiftingError < Error; end

  attr_accessor :progname, :formatter

  # `shift_age` is the number of files to keep, each of `shift_size` bytes, or a period such as "daily".
  def initialize(logdev, shift_age = 0, shift_size = 1_048_576, level: DEBUG, progname: nil, formatter: nil,
                 datetime_format: nil, binmode: false, shift_period_suffix: "%Y%m%d", reraise_write_errors: [],
                 skip_header: false)
    @default_formatter = Formatter.new
    @level_override = {}.compare_by_identity
    @logdev = nil
    self.level = level
    self.progname = progname
    self.formatter = formatter
    self.datetime_format = datetime_format
    return if !logdev || logdev == File::NULL

    @logdev = LogDevice.new(logdev, shift_age:, shift_size:, shift_period_suffix:, binmode:, reraise_write_errors:, skip_header:)
  end

  def level
    overrides = level_override
    overrides.empty? ? @level : overrides[level_key] || @level
  end

  def level=(severity)
    @level = Severity.coerce(severity)
  end

  alias sev_threshold level
  alias sev_threshold= level=

  # Changes the level during the block, for this Fiber alone.
  def with_level(severity)
    severity = Severity.coerce(severity)
    key = level_key
    outer = level_override[key]
    begin
      level_override[key] = severity
      yield
    ensure
      outer ? level_override[key] = outer : level_override.delete(key)
    end
  end

  def datetime_format = @default_formatter.datetime_format

  def datetime_format=(format)
    @default_formatter.datetime_format = format
  end

  def debug(progname = nil, &block) = add(DEBUG, nil, progname, &block)
  def info(progname = nil, &block) = add(INFO, nil, progname, &block)
  def warn(progname = nil, &block) = add(WARN, nil, progname, &block)
  def error(progname = nil, &block) = add(ERROR, nil, progname, &block)
  def fatal(progname = nil, &block) = add(FATAL, nil, progname, &block)
  def unknown(progname = nil, &block) = add(UNKNOWN, nil, progname, &block)

  def debug? = level <= DEBUG
  def info? = level <= INFO
  def warn? = level <= WARN
  def error? = level <= ERROR
  def fatal? = level <= FATAL

  def debug! = self.level = DEBUG
  def info! = self.level = INFO
  def warn! = self.level = WARN
  def error! = self.level = ERROR
  def fatal! = self.level = FATAL

  # With neither a message nor a block, `progname` is the message.
  def add(severity, message = nil, progname = nil)
    severity ||= UNKNOWN
    return true unless @logdev && severity >= level

    progname = @progname if progname.nil?
    if message.nil?
      message = block_given? ? yield : progname
      progname = @progname unless block_given?
    end
    @logdev.write(format_message(format_severity(severity), Time.now, progname, message))
    true
  end
  alias log add

  def <<(text) = @logdev&.write(text)
  def close = @logdev&.close

  def reopen(logdev = nil, shift_age = nil, shift_size = nil, shift_period_suffix: nil, binmode: nil)
    @logdev&.reopen(logdev, shift_age:, shift_size:, shift_period_suffix:, binmode:)
    self
  end

  private

  def format_severity(severity) = SEV_LABEL[severity] || "ANY"
  def format_message(label, time, progname, message) = (@formatter || @default_formatter).call(label, time, progname, message)
  def level_key = Fiber.current
  def level_override = @level_override || make_up_for_initialize

  helper def make_up_for_initialize
    skipper = self.class.instance_method(:initialize)
    Kernel.warn "Logger not initialized properly", uplevel: 3
    Kernel.warn "#{skipper.source_location&.join(":")}: info: #{skipper.owner}#initialize: does not call super probably"
    @level_override = {}.compare_by_identity
  end
end
