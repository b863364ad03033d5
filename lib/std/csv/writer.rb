# frozen_string_literal: true

class CSV
  # Puts a row's fields in order and converts them. Joining them is native.
  class Writer
    attr_reader :lineno, :headers

    # With `converts_output`, each line is converted to `encoding`.
    def initialize(port, encoding, options, converts_output, header_conversion)
      @port = port
      @encoding = encoding
      @options = options
      @converts_output = converts_output
      @header_conversion = header_conversion
      @is_wide = !encoding.ascii_compatible?
      @lineno = 0
      @conversion = Conversion.new(nil, *options.values_at(:write_converters, :write_nil_value, :write_empty_value))
      names = given_headers(options[:headers])
      @headers = names && converted_headers(names)
      @awaits_headers = options[:headers] && !names
      @style = new_style
      write(@headers) if names && options[:write_headers]
    end

    def write(row)
      fields = row.instance_of?(Array) ? row : fields_of(row)
      @headers ||= fields if @awaits_headers
      @lineno += 1
      fields = @conversion.apply(fields) { |index| FieldInfo.new(index, @lineno, nil, false) } unless @conversion.idle?
      fields = fields.map { |field| String(field).encode(@encoding) unless field.nil? } if @is_wide
      line = Primitive::CSV.line(@style, fields)
      @port << (@converts_output && line.encoding != @encoding ? line.encode(@encoding) : line)
    end

    def rewind
      @lineno = 0
      @headers = nil if @awaits_headers
    end

    private

    def fields_of(row)
      case row
      when Hash then (@headers or raise ArgumentError, "a Hash can be written only when there are headers").map { |name| row[name] }
      when Row then row.fields
      when Enumerable then row.to_a
      else row.collect { |field| field }
      end
    end

    def given_headers(headers)
      return headers if headers.is_a?(Array)

      CSV.parse_line(headers, **@options.slice(:col_sep, :row_sep, :quote_char)) if headers.is_a?(String)
    end

    def converted_headers(names) = @header_conversion.apply(names, keeps_nil: true) { |index| FieldInfo.new(index, 0, nil, false) }

    def new_style
      marks = [@options[:col_sep], @options[:row_sep] == :auto ? "\n" : @options[:row_sep], @options[:quote_char]]
      col_sep, row_sep, quote = encoded(marks.map(&:to_s))
      forced = @options[:force_quotes]
      forced = forced.is_a?(Array) ? forced.flat_map { |column| indexes_of(column) } : !!forced
      Primitive::CSV.new_style(col_sep, row_sep, quote, @options[:quote_empty], forced)
    end

    # Output that has no characters but ASCII's takes on the encoding of a mark that does.
    def encoded(marks)
      is_bare = @encoding == Encoding::US_ASCII || @encoding == Encoding::BINARY
      encoding = (marks.find { |mark| !mark.ascii_only? }&.encoding if is_bare) || @encoding
      marks.map { |mark| mark.encoding == encoding ? mark : mark.encode(encoding) }
    end

    def indexes_of(column)
      return column if column.is_a?(Integer)

      context = "#{column.inspect}: #{@options[:force_quotes].inspect}"
      raise ArgumentError, ":force_quotes element must be field index or field name: #{context}" unless column in String | Symbol
      raise ArgumentError, ":headers is required when you use field name in :force_quotes: #{context}" unless @headers

      @headers.each_index.select { |index| @headers[index].to_s == column.to_s }
    end
  end
end
