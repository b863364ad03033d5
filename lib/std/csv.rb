# frozen_string_literal: true

require "English"
require "forwardable"
require "stringio"
require "time"

require "csv/converters"
require "csv/errors"
require "csv/parser"
require "csv/shortcuts"
require "csv/version"
require "csv/writer"

# Reads rows from a String or an IO, and writes rows to one. Splitting and joining the fields is native.
class CSV
  include Enumerable

  autoload :Row, "csv/row"
  autoload :Table, "csv/table"

  DEFAULT_OPTIONS = {
    col_sep: ",", row_sep: :auto, quote_char: '"', field_size_limit: nil, max_field_size: nil, converters: nil,
    unconverted_fields: nil, headers: false, return_headers: false, header_converters: nil, skip_blanks: false, skip_lines: nil,
    liberal_parsing: false, nil_value: nil, empty_value: "", strip: false, write_headers: nil, quote_empty: true,
    force_quotes: false, write_converters: nil, write_nil_value: nil, write_empty_value: ""
  }.freeze

  attr_reader :encoding

  def initialize(data, encoding: nil, internal_encoding: nil, external_encoding: nil, **options)
    raise ArgumentError, "Cannot parse nil as CSV" if data.nil?

    @options = DEFAULT_OPTIONS.merge(options)
    refuse_unknown(options.keys - DEFAULT_OPTIONS.keys) if @options.size > DEFAULT_OPTIONS.size
    @io = data.is_a?(String) ? string_port(data, encoding) : data
    @encoding = port_encoding || named_encoding(internal_encoding || encoding || external_encoding)
    @converts_output = !encoding.nil?
    @parser = @writer = nil
    csv_writer if @options[:write_headers]
  end

  def col_sep = csv_parser.col_sep
  def row_sep = csv_parser.row_sep
  def quote_char = csv_parser.quote_char
  def skip_lines = csv_parser.skip_lines
  def max_field_size = csv_parser.max_field_size
  def field_size_limit = max_field_size&.succ
  def converters = field_conversion.names
  def header_converters = header_conversion.names

  def unconverted_fields? = @options[:unconverted_fields]
  def return_headers? = @options[:return_headers]
  def write_headers? = @options[:write_headers]
  def skip_blanks? = @options[:skip_blanks]
  def force_quotes? = @options[:force_quotes]
  def liberal_parsing? = !!@options[:liberal_parsing]

  # True while they are expected and not yet read.
  def headers = @writer ? @writer.headers : csv_parser.headers || @options[:headers] || nil

  def header_row? = csv_parser.awaits_headers?
  def lineno = (@writer || csv_parser).lineno
  def line = csv_parser.line

  def convert(name = nil, &converter) = field_conversion.add(name || converter)
  def header_convert(name = nil, &converter) = header_conversion.add(name || converter)

  def shift = (@parser || csv_parser).shift
  alias gets shift
  alias readline shift

  def each
    return to_enum(:each) unless block_given?

    parser = csv_parser
    while (row = parser.shift)
      yield row
    end
  end

  def read
    rows = to_a
    @options[:headers] ? Table.new(rows, headers: csv_parser.headers) : rows
  end
  alias readlines read

  def <<(row)
    (@writer || csv_writer).write(row)
    self
  end
  alias add_row <<
  alias puts <<

  def eof? = csv_parser.eof?
  alias eof eof?

  def rewind
    @parser = nil
    @writer&.rewind
    @io.rewind
  end

  %i[
    binmode close close_read close_write closed? external_encoding fcntl fileno flush fsync internal_encoding isatty pid pos pos=
    reopen seek string sync sync= tell truncate tty?
  ].each { |name| define_method(name) { |*arguments| @io.public_send(name, *arguments) } }

  %i[flock ioctl stat to_i].each do |name|
    define_method(name) { |*arguments| @io.respond_to?(name) ? @io.public_send(name, *arguments) : raise(NotImplementedError) }
  end

  def binmode? = @io.respond_to?(:binmode?) && @io.binmode?
  def path = (@io.path if @io.respond_to?(:path))
  def to_io = @io.respond_to?(:to_io) ? @io.to_io : @io

  def inspect
    type = { "$stdout" => $stdout, "$stdin" => $stdin, "$stderr" => $stderr }.key(@io) || @io.class
    details = { lineno:, col_sep:, row_sep:, quote_char:, skip_blanks: skip_blanks?, liberal_parsing: liberal_parsing?, headers: }
    shown = details.filter_map { |name, value| " #{name}:#{value.inspect}" if value }
    "#<#{self.class} io_type:#{type}#{" io_path:#{path.inspect}" if path} encoding:#{@encoding.name}#{shown.join}>"
  end

  helper def csv_parser = @parser ||= Parser.new(@io, @encoding, @options, field_conversion, header_conversion)
  helper def csv_writer = @writer ||= Writer.new(@io, @encoding, @options, @converts_output, header_conversion)

  helper def field_conversion
    @field_conversion ||= Conversion.new(:Converters, @options[:converters], @options[:nil_value], @options[:empty_value])
  end

  helper def header_conversion = @header_conversion ||= Conversion.new(:HeaderConverters, @options[:header_converters], nil, @options[:empty_value])

  helper def refuse_unknown(names) = raise(ArgumentError, "unknown keyword#{"s" if names.size > 1}: #{names.map(&:inspect).join(", ")}")

  # An encoding such as "ISO-8859-1:UTF-8" says what the text is in, and what to convert it to.
  helper def string_port(text, encoding)
    return StringIO.new(text) unless encoding

    from, to = encoding.is_a?(String) ? encoding.split(":", 2) : encoding
    return StringIO.new(text.encode(to, from)) if to

    StringIO.new(text.encoding == Encoding.find(from) ? text : text.dup.force_encoding(from))
  end

  helper def port_encoding
    return @io.internal_encoding || @io.external_encoding if @io.respond_to?(:internal_encoding)
    return @io.external_encoding if @io.respond_to?(:external_encoding)

    @io.encoding if @io.respond_to?(:encoding)
  end

  helper def named_encoding(name)
    return Encoding.default_internal || Encoding.default_external unless name

    Encoding.find(name.is_a?(String) ? name.split(":").first : name)
  end

  # CSV with tabs between the fields.
  class TSV < CSV
    def initialize(data, **options) = super(data, col_sep: "\t", **options)
  end
end

def CSV(*arguments, **options, &) = CSV.instance(*arguments, **options, &)

class Array
  def to_csv(**options) = CSV.generate_line(self, **options)
end

class String
  def parse_csv(**options) = CSV.parse_line(self, **options)
end
