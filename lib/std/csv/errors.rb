# frozen_string_literal: true

class CSV
  # `line_number` counts rows, so a field with line breaks in it is on one line.
  class MalformedCSVError < RuntimeError
    def initialize(problem, row)
      super("#{problem} in line #{row}.")
      @row = row
    end

    def line_number = @row
    alias lineno line_number
  end

  # A row has bytes that are not characters of `encoding`.
  class InvalidEncodingError < MalformedCSVError
    attr_reader :encoding

    def initialize(expected, row)
      super("Invalid byte sequence in #{expected}", row)
      @encoding = expected
    end
  end
end

# For the native reader.
module Primitive::CSV
  def self.malformed(message, line_number) = ::CSV::MalformedCSVError.new(message, line_number)
  def self.invalid_encoding(name, line_number) = ::CSV::InvalidEncodingError.new(Encoding.find(name), line_number)
end
