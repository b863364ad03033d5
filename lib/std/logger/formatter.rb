# frozen_string_literal: true

class Logger
  # Makes a line such as `I, [2026-01-02T03:04:05.678901 #1234]  INFO -- program: message`.
  class Formatter
    Format = "%.1s, [%s #%d] %5s -- %s: %s\n"
    DatetimeFormat = "%Y-%m-%dT%H:%M:%S.%6N"

    attr_accessor :datetime_format

    def initialize
      @datetime_format = nil
    end

    def call(label, time, progname, message)
      sprintf(Format, label, format_datetime(time), Process.pid, label, progname, msg2str(message))
    end

    private

    def format_datetime(time) = time.strftime(@datetime_format || DatetimeFormat)

    def msg2str(message)
      return message if ::String === message
      return message.inspect unless ::Exception === message

      "#{message.message} (#{message.class})\n#{message.backtrace&.join("\n")}"
    end
  end
end
