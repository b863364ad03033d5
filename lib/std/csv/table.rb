# frozen_string_literal: true

require "csv"

class CSV
  # Rows with headers. The mode says what a key means: `:row`, `:col`, or `:col_or_row`, where an Integer or a Range
  # picks rows and anything else a column.
  class Table
    include Enumerable

    attr_reader :mode

    def initialize(rows, headers: nil)
      @rows = rows
      @headers = headers || rows.first&.headers || []
      @mode = :col_or_row
    end

    %i[col row col_or_row].each do |mode|
      define_method(:"by_#{mode}") { self.class.new(@rows.dup, headers:).public_send(:"by_#{mode}!") }
      define_method(:"by_#{mode}!") { tap { @mode = mode } }
    end

    def headers = @rows.empty? ? @headers.dup : @rows.first.headers
    def empty? = @rows.empty?

    def size = @rows.size
    alias length size

    def [](key) = picks_rows?(key) ? @rows[key] : @rows.map { |row| row[key] }

    def dig(key, *keys) = keys.empty? ? self[key] : [self[key]].dig(0, *keys)

    # A column is given an Array of fields, or one field for every row.
    def []=(key, value)
      if @mode == :row || (@mode == :col_or_row && key.is_a?(Integer))
        @rows[key] = row_from(value)
      else
        @headers |= [key] unless key.is_a?(Integer)
        @rows.each_with_index { |row, index| row[key] = row.header_row? ? key : (value.is_a?(Array) ? value[index] : value) }
      end
    end

    def values_at(*keys)
      is_by_row = keys.all? { |key| picks_rows?(key.is_a?(Range) ? key.begin || key.end : key) }
      is_by_row ? @rows.values_at(*keys) : @rows.map { |row| row.values_at(*keys) }
    end

    def <<(row)
      @rows << row_from(row)
      self
    end

    def push(*rows) = rows.inject(self, :<<)

    def delete(first, *others)
      deleted = [first, *others].map { |key| picks_rows?(key) ? @rows.delete_at(key) : delete_column(key) }
      others.empty? ? deleted.first : deleted
    end

    def delete_if(&block)
      return to_enum(:delete_if) { @mode == :col ? headers.size : size } unless block

      if @mode == :col
        headers.each { |header| delete(header) if yield([header, self[header]]) }
      else
        @rows.delete_if(&block)
      end
      self
    end

    def each(&block)
      return to_enum(:each) { @mode == :col ? headers.size : size } unless block

      if @mode == :col
        headers.each_with_index { |header, index| yield [header, self[index]] }
      else
        @rows.each(&block)
      end
      self
    end

    def ==(other) = @rows == (other.is_a?(Table) ? other.all_rows : other)

    def to_a = [headers, *@rows.reject(&:header_row?).map(&:fields)]

    # A negative `limit` counts from the end, where -1 is all the rows.
    def to_csv(write_headers: true, limit: nil, **options)
      count = limit && limit < 0 ? [size + 1 + limit, 0].max : limit || size
      lines = @rows.first(count).reject(&:header_row?).map(&:fields)
      lines.unshift(headers) if write_headers
      sample = lines.first&.grep(String)&.first
      CSV.generate(String.new(encoding: sample&.encoding || Encoding::UTF_8), **options) { |csv| lines.each { |line| csv << line } }
    end
    alias to_s to_csv

    def inspect
      sample = to_csv(limit: 5)
      title = "#<#{self.class} mode:#{@mode} row_count:#{@rows.count(&:field_row?) + 1}>"
      sample.encoding.ascii_compatible? ? "#{title}\n#{sample}" : title
    end

    helper def all_rows = @rows
    helper def picks_rows?(key) = @mode == :row || (@mode == :col_or_row && (key.is_a?(Integer) || key.is_a?(Range)))
    helper def row_from(row) = row.is_a?(Array) ? Row.new(headers, row) : row

    helper def delete_column(key)
      @headers = @headers.reject.with_index { |header, index| key == (key.is_a?(Integer) ? index : header) }
      @rows.map { |row| row.delete(key)&.last }
    end
  end
end
