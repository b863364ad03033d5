# frozen_string_literal: true

require "csv"

class CSV
  # Fields in order, each with a header. Several may have the same one.
  #
  # The two lists are always of one length. A file's rows share their list of headers, so it is replaced and never changed.
  class Row
    include Enumerable

    def initialize(headers, fields, header_row = false)
      adopt(headers.to_a.dup.each { |header| header.freeze if header.is_a?(String) }, fields.to_a.dup)
      @header_row = header_row
    end

    def initialize_copy(original)
      super
      @fields = @fields.dup
    end

    def header_row? = @header_row
    def field_row? = !@header_row
    def headers = @headers.dup
    def empty? = @fields.empty?

    def size = @fields.size
    alias length size

    # Where `header` first is, from `start` on.
    def index(header, start = 0) = start == 0 ? @headers.index(header) : @headers[start..]&.index(header)&.+(start)

    def has_key?(header) = @headers.include?(header)
    alias header? has_key?
    alias include? has_key?
    alias key? has_key?
    alias member? has_key?

    def field?(value) = @fields.include?(value)

    def field(key, start = 0)
      return (start == 0 ? @fields : @fields[start..])&.[](key) if key.is_a?(Integer) || key.is_a?(Range)

      position = start == 0 ? @headers.index(key) : index(key, start)
      @fields[position] if position
    end
    alias [] field

    def fetch(header, *default)
      raise ArgumentError, "Too many arguments" if default.size > 1

      position = @headers.index(header)
      return @fields[position] if position
      return yield(header) if block_given?

      default.fetch(0) { raise KeyError.new("key not found: #{header}", receiver: self, key: header) }
    end

    def dig(key, *keys) = keys.empty? ? field(key) : [field(key)].dig(0, *keys)

    # Each key is a header, an index, a Range of either, or a header with the index to start from.
    def fields(*keys)
      return @fields.dup if keys.empty?

      keys.flat_map { |key| key.is_a?(Range) ? @fields.values_at(positions(key)) : [key.is_a?(Array) ? field(*key) : field(key)] }
    end
    alias values_at fields

    def []=(key, *start, value)
      position = key.is_a?(Integer) ? key : index(key, *start)
      if position
        @fields[position] = value
        pad
      else
        append(key, value)
      end
    end

    # A pair of a header and a field, a Hash of those, or a field alone.
    def <<(item)
      if item.is_a?(Hash)
        item.each { |header, value| append(header, value) }
      else
        item.is_a?(Array) && item.size == 2 ? append(*item) : append(nil, item)
      end
      self
    end

    def push(*items) = items.inject(self, :<<)

    # Answers the header and the field.
    def delete(key, start = 0)
      position = key.is_a?(Integer) ? key : index(key, start)
      return [] unless position
      return unless position.between?(-size, size - 1)

      @headers = @headers.dup
      [@headers.delete_at(position), @fields.delete_at(position)]
    end

    def delete_if(&block)
      return to_enum(:delete_if) { size } unless block

      kept = pairs.reject(&block)
      adopt(kept.map(&:first), kept.map(&:last))
    end

    def each(&block)
      return to_enum(__callee__) { size } unless block

      pairs.each(&block)
      self
    end
    alias each_pair each

    def to_ary = pairs
    def ==(other) = pairs == (other.is_a?(Row) ? other.pairs : other)

    def to_h = Primitive::CSV.pair_up(@headers, @fields)
    alias to_hash to_h

    def deconstruct = fields
    def deconstruct_keys(keys) = keys ? keys.to_h { |key| [key, field(key)] } : to_h

    def to_csv(**options) = CSV.generate_line(@fields, **options)
    alias to_s to_csv

    def inspect = "#<#{self.class}#{pairs.map { |header, value| " #{header.is_a?(Symbol) ? header : header.inspect}:#{value.inspect}" }.join}>"

    # Takes the two lists as they are.
    helper def adopt(headers, fields)
      @headers = headers
      @fields = fields
      @header_row ||= false
      pad unless headers.size == fields.size
      self
    end

    helper def pad
      @headers += Array.new(@fields.size - @headers.size) if @headers.size < @fields.size
      @fields[@headers.size - 1] = nil if @fields.size < @headers.size
    end

    helper def append(header, value)
      @headers += [header]
      @fields << value
    end

    helper def pairs = @headers.zip(@fields)

    helper def positions(range)
      first, last = [range.begin, range.end].map { |key| key.nil? || key.is_a?(Integer) ? key : index(key) }
      Range.new(first, last, range.exclude_end?)
    end
  end
end
