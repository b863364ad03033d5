# frozen_string_literal: true

class Logger
  module Severity
    DEBUG, INFO, WARN, ERROR, FATAL, UNKNOWN = *0..5

    BY_NAME = constants.to_h { |name| [name.to_s.downcase, const_get(name)] }.freeze
    private_constant :BY_NAME

    def self.coerce(severity)
      return severity if severity.is_a?(Integer)

      BY_NAME.fetch(severity.to_s.downcase) { raise ArgumentError, "invalid log level: #{severity}" }
    end
  end
end
