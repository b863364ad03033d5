# frozen_string_literal: true

# The class methods, each of which makes a CSV for one job.
class CSV
  # The options of `open` that are for the file.
  FILE_OPTIONS = %i[
    encoding external_encoding internal_encoding mode flags perm binmode textmode autoclose invalid undef replace fallback xml
    newline universal_newline crlf_newline cr_newline lf_newline
  ].freeze
  private_constant :FILE_OPTIONS

  class << self
    def open(source, mode = "r", **options)
      port = source.is_a?(StringIO) ? reopened(source, mode, options) : opened(source, mode, options.slice(*FILE_OPTIONS))
      begin
        csv = new(port, **options.except(*FILE_OPTIONS))
        block_given? ? yield(csv) : csv
      ensure
        csv ? (csv.close if block_given?) : port.close
      end
    end

    def foreach(source, mode = "r", **options, &block)
      return to_enum(:foreach, source, mode, **options) unless block

      self.open(source, mode, **options) { |csv| csv.each(&block) }
    end

    def read(source, **options) = self.open(source, **options, &:read)
    def readlines(source, **options) = read(source, **options)
    def table(source, **options) = read(source, headers: true, converters: :numeric, header_converters: :symbol, **options)

    def parse(data, **options, &block)
      csv = new(data, **options)
      return csv.each(&block) if block

      begin
        csv.read
      ensure
        csv.close
      end
    end

    def parse_line(line, **options) = new(line, **options).shift

    # Adds to `text`, if there is one.
    def generate(text = nil, **options)
      encoding = options[:encoding]
      port = StringIO.new(text || String.new(encoding: Encoding::US_ASCII))
      port.seek(0, IO::SEEK_END)
      port.set_encoding(encoding) if encoding
      yield csv = new(port, **options)
      csv.string
    end

    def generate_line(row, **options)
      encoding = options[:encoding] || encoding_of(row)
      return plain_line(row, encoding) if options.empty? && equal?(CSV) && row.is_a?(Array) && encoding.ascii_compatible?

      (new(String.new(encoding:), **options) << row).string
    end

    def generate_lines(rows, **options) = generate(**options) { |csv| rows.each { |row| csv << row } }

    # Copies rows, which the block may change. An option that starts with `in_` or `out_` is for that side alone.
    def filter(input = nil, output = nil, **options)
      reading = options_for(options, /\Ain(?:put)?_/, /\Aout(?:put)?_/)
      writing = options_for(options, /\Aout(?:put)?_/, /\Ain(?:put)?_/)
      shows_headers = reading[:headers] == true && writing[:headers] == true && writing[:write_headers]
      source = new(input || ARGF, **reading, **({ return_headers: true } if shows_headers))
      target = new(output || $stdout, **writing)
      source.each do |row|
        row = row.headers if shows_headers && row.header_row?
        yield row
        target << row
      end
    end

    # The same CSV each time, for the same object and options.
    def instance(data = $stdout, **options)
      instances = (@instances ||= {}.compare_by_identity)[data] ||= {}
      csv = instances[options] ||= new(data, **options)
      block_given? ? yield(csv) : csv
    end

    helper def opened(path, mode, options)
      options = { encoding: "bom|utf-8", **options } if looks_for_bom?(mode, options)
      File.open(path, mode, **options)
    rescue ArgumentError => e
      raise unless mode == "r" && e.message.include?("needs binmode")

      mode = "rb"
      options = { **options, encoding: Encoding.default_external } unless options[:encoding] || options[:external_encoding]
      retry
    end

    helper def reopened(port, mode, options)
      copy = StringIO.new(port.string, mode)
      copy.set_encoding(options[:encoding].to_s.sub(/\Abom\|/i, "")) if options[:encoding]
      has_bom = port.string.byteslice(0, 3).b == "\xEF\xBB\xBF".b
      copy.read(3) if has_bom && mode == "r" && (looks_for_bom?(mode, options) || options[:encoding].to_s.match?(/\Abom\|/i))
      copy
    end

    helper def looks_for_bom?(mode, options)
      Encoding.default_external == Encoding::UTF_8 && !options.key?(:encoding) && !options.key?(:external_encoding) &&
        !(mode.is_a?(String) && mode.include?(":"))
    end

    helper def plain_line(row, encoding)
      Primitive::CSV.line(Primitive::CSV.new_style(",".dup.force_encoding(encoding), "\n", '"', true, false), row)
    end

    # That of the first field that is not plain ASCII, or else of the first String.
    helper def encoding_of(row)
      strings = row.is_a?(Array) ? row.grep(String) : []
      (strings.find { |field| !field.ascii_only? } || strings.first)&.encoding || Encoding.default_external
    end

    helper def options_for(options, own_prefix, other_prefix)
      options.reject { |name, _| other_prefix.match?(name) }.transform_keys { |name| name.name.sub(own_prefix, "").to_sym }
    end
  end
end
