# frozen_string_literal: true

class CSV
  # What a converter that takes two arguments is told about the field.
  FieldInfo = Struct.new(:index, :line, :header, :quoted?)

  ConverterEncoding = Encoding::UTF_8

  named_day = '(?:\w+,?\s+)?\w+\s+\d\d?'
  iso_day = '\d{4}-\d\d-\d\d'
  DateMatcher = /\A(?:#{named_day},?\s+\d{2,4}|#{iso_day})\z/
  DateTimeMatcher = /\A(?:#{named_day}\s+\d\d?:\d\d?:\d\d?,?\s+\d{2,4}|#{iso_day}(?:[T\s]\d\d:\d\d(?::\d\d(?:\.\d+)?(?:[-+]\d\d:\d\d|Z)?)?)?)\z/

  # Each leaves alone what it can't convert. A program may add its own.
  Converters = {
    integer: ->(field) { Integer(Primitive::CSV.ascii(field), exception: false) || field },
    float: ->(field) { Float(Primitive::CSV.ascii(field), exception: false) || field },
    numeric: %i[integer float],
    date: ->(field) { Primitive::CSV.moment(Date, DateMatcher, field) },
    date_time: ->(field) { Primitive::CSV.moment(DateTime, DateTimeMatcher, field) },
    time: ->(field) { Primitive::CSV.moment(Time, DateTimeMatcher, field) },
    all: %i[date_time numeric]
  }

  HeaderConverters = {
    downcase: ->(header) { header.encode(ConverterEncoding).downcase },
    symbol: ->(header) { header.encode(ConverterEncoding).downcase.delete("^a-z0-9_ \t-\r").split.join("_").to_sym },
    symbol_raw: ->(header) { header.encode(ConverterEncoding).to_sym }
  }

  # A list of converters. Each gets what the one before it gave, for as long as that is a String.
  class Conversion
    # `table` names the constant that has the named ones. Other Ractors can't read it, so it is left alone until needed.
    def initialize(table, converters, nil_value, empty_value)
      @table = table
      @converters = []
      @nil_value = nil_value
      @empty_value = empty_value
      @replaces_empty = empty_value != ""
      @is_idle = nil_value.nil? && !@replaces_empty
      add(converters) if converters
    end

    def idle? = @is_idle
    def names = @converters.map { |converter| known.key(converter) || converter }

    def add(converter)
      if converter.is_a?(Array)
        converter.each { |each| add(each) }
      elsif converter.respond_to?(:call)
        @is_idle = false
        @converters << converter
      else
        add(known.fetch(converter) { raise ArgumentError, "unknown converter: #{converter.inspect}" })
      end
    end

    # The block gives a FieldInfo for an index.
    def apply(fields, keeps_nil: false)
      index = -1
      fields.map do |field|
        index += 1
        if field.nil?
          next if keeps_nil

          field = @nil_value
        elsif @replaces_empty && field == ""
          field = @empty_value
        end
        @converters.each do |converter|
          field = converter.arity == 1 ? converter.call(field) : converter.call(field, yield(index))
          break unless field.is_a?(String)
        end
        field
      end
    end

    private

    def known = @table ? CSV.const_get(@table) : {}
  end
  private_constant :Conversion
end

module Primitive::CSV
  # The field as text that numbers and dates can be read from, or nil.
  def self.ascii(field)
    return unless field.is_a?(String)
    return field if field.ascii_only?

    field.encode(Encoding::US_ASCII) unless field.encoding.ascii_compatible?
  rescue EncodingError
    nil
  end

  def self.moment(type, pattern, field)
    text = ascii(field)
    pattern.match?(text) ? type.parse(text) : field
  rescue ArgumentError
    field
  end
end
