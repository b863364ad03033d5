# frozen_string_literal: true

class CSV
  # Feeds the native reader from an IO, and gives its rows their headers and conversions.
  class Parser
    CHUNK = 65_536
    # An unfinished row that is longer is read on in pieces of its own size, so that it is not scanned too often.
    LONG_ROW = 4096
    private_constant :CHUNK, :LONG_ROW

    attr_reader :col_sep, :row_sep, :quote_char, :skip_lines, :max_field_size, :headers

    def initialize(port, encoding, options, conversion, header_conversion)
      @port = port
      @encoding = encoding
      @options = options
      @conversion = conversion
      @header_conversion = header_conversion
      @has_headers = options[:headers]
      @keeps_unconverted = options[:unconverted_fields]
      @max_field_size = options[:max_field_size] || options[:field_size_limit]&.pred
      @skip_lines = options[:skip_lines].is_a?(String) ? options[:skip_lines].encode(encoding) : options[:skip_lines]
      @headers = @pending = nil
      start_reader
      take_given_headers(@has_headers) if @has_headers.is_a?(Array) || @has_headers.is_a?(String)
    end

    def lineno = Primitive::CSV.row_count(@reader)
    def line = Primitive::CSV.last_line(@reader)
    def awaits_headers? = !!@has_headers && @headers.nil?

    def shift
      return @pending.tap { @pending = nil } if @pending

      fields = next_fields or return
      return header_row(fields) || shift if @has_headers && !@headers

      row = @conversion.idle? ? fields : @conversion.apply(fields) { |index| info(@reader, index) }
      row = Row.allocate.adopt(@headers, @keeps_unconverted ? row.dup : row) if @has_headers
      @keeps_unconverted ? with_unconverted(row, fields) : row
    end

    def eof?
      return false if @pending

      pass_skipped_lines if @skip_lines
      read_more(0) if Primitive::CSV.drained?(@reader)
      Primitive::CSV.drained?(@reader)
    end

    private

    def start_reader
      @col_sep = encoded(@options[:col_sep])
      raise ArgumentError, ":col_sep must be 1 or more characters: #{@options[:col_sep].inspect}" if @col_sep.empty?

      @quote_char = @options[:quote_char] && encoded(@options[:quote_char])
      raise ArgumentError, ":quote_char has to be nil or a single character String" if @quote_char && @quote_char.size != 1

      # A file is read in large pieces. From anything else a row is wanted as soon as it has come.
      @reads_ahead = @port.is_a?(StringIO) || (@options[:row_sep] == :auto && @port.is_a?(File) && @port.stat.file?)
      @row_sep = encoded(@options[:row_sep] == :auto ? "\n" : @options[:row_sep])
      sample = (sample_for_row_sep if @options[:row_sep] == :auto && @port.respond_to?(:gets))
      @reader = new_reader(@options[:skip_blanks])
      Primitive::CSV.feed(@reader, sample) if sample
    end

    def new_reader(skip_blanks)
      liberal = @options[:liberal_parsing]
      rules = { liberal:, skip_blanks:, max_field_size: @max_field_size }
      rules.update(liberal) if liberal.is_a?(Hash)
      Primitive::CSV.new_reader(@col_sep, @row_sep, @quote_char || "", padding(@options[:strip]), rules)
    end

    def encoded(mark)
      mark = mark.to_s
      mark.encoding == @encoding ? mark : mark.encode(@encoding)
    end

    # The characters that `strip` takes off.
    def padding(strip)
      return "" unless strip
      raise ArgumentError, ":strip must not be an empty String" if strip == ""
      raise ArgumentError, ":strip doesn't support 2 or more characters yet" if strip.is_a?(String) && strip.size > 1

      characters = encoded(strip.is_a?(String) ? strip : " \t\f\v")
      if characters.include?(@col_sep[0]) || characters.include?(@col_sep[-1])
        shown = [strip.is_a?(String) ? strip : true, @col_sep].map { |mark| mark == true ? mark : Regexp.escape(mark.encode("UTF-8")) }
        raise ArgumentError, "The provided strip (#{shown[0]}) and col_sep (#{shown[1]}) options are incompatible."
      end
      characters
    end

    # The first line break in the text is the row separator. Answers what had to be read to find it.
    def sample_for_row_sep
      sample = nil
      while (chunk = next_chunk(sample ? [sample.bytesize, CHUNK].max : nil))
        sample = sample ? sample.b << chunk.b : chunk
        found = first_line_break(sample)
        break if found && !(found == "\r" && sample.b.end_with?(encoded("\r").b))
      end
      @row_sep = encoded(found) if found
      sample
    rescue IOError
      nil
    end

    def first_line_break(sample)
      text = @encoding.ascii_compatible? ? sample.b : sample.dup.force_encoding(@encoding).encode("UTF-8", invalid: :replace)
      text[/\r\n?|\n/]
    end

    def next_chunk(size)
      return @port.read(size || CHUNK) if @port.is_a?(StringIO)

      size || @reads_ahead || @row_sep.empty? ? @port.gets(nil, size || CHUNK) : @port.gets(@row_sep, CHUNK)
    end

    def read_more(waiting) = Primitive::CSV.feed(@reader, next_chunk(waiting > LONG_ROW ? waiting : nil))

    def next_fields
      while true
        pass_skipped_lines if @skip_lines
        answer = Primitive::CSV.next_row(@reader, @skip_lines)
        return answer if answer.is_a?(Array) || answer.nil?

        read_more(answer) if answer
      end
    end

    def pass_skipped_lines
      raise ArgumentError, ":skip_lines has to respond to #match: #{@skip_lines.inspect}" unless @skip_lines.respond_to?(:match)

      while (line = Primitive::CSV.peek_line(@reader))
        next read_more(line) if line.is_a?(Integer)
        break unless line.valid_encoding? && (@skip_lines.is_a?(String) ? line.include?(@skip_lines) : @skip_lines.match(line))

        Primitive::CSV.skip_line(@reader)
      end
    end

    def info(reader, index) = FieldInfo.new(index, lineno, @headers&.at(index), reader ? Primitive::CSV.quoted?(reader, index) : false)

    def take_given_headers(names)
      if names.is_a?(String)
        reader = new_reader(false)
        Primitive::CSV.feed(reader, encoded(names))
        Primitive::CSV.feed(reader, nil)
        names = Primitive::CSV.next_row(reader, false) || []
      end
      @pending = header_row(names, reader, [])
    end

    # Takes `names` for the headers. Answers their Row, if that is wanted.
    def header_row(names, reader = @reader, unconverted = names)
      converted = @header_conversion.apply(names, keeps_nil: true) { |index| info(reader, index) }
      @headers = converted.each { |header| header.freeze if header.is_a?(String) }
      return unless @options[:return_headers]

      row = Row.new(@headers, names, true)
      @keeps_unconverted ? with_unconverted(row, unconverted) : row
    end

    def with_unconverted(row, fields)
      row.define_singleton_method(:unconverted_fields) { fields }
      row
    end
  end
end
