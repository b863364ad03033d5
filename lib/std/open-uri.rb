# frozen_string_literal: true

require "uri"
require "stringio"
require "time"

# Opens an http or https URI as if it were a file.
module OpenURI
  VERSION = "0.5.0"

  autoload :Download, "open-uri/download"
  private_constant :Download

  class HTTPError < StandardError
    attr_reader :io

    def initialize(message, io)
      super(message)
      @io = io
    end
  end

  class HTTPRedirect < HTTPError
    attr_reader :uri

    def initialize(message, io, uri)
      super(message, io)
      @uri = uri
    end
  end

  class TooManyRedirects < HTTPError; end

  # The Symbols that `open` knows. Its String keys are fields of the request.
  Options = %i[
    proxy proxy_http_basic_authentication http_basic_authentication progress_proc content_length_proc read_timeout
    open_timeout ssl_ca_cert ssl_verify_mode ssl_min_version ssl_max_version ftp_active_mode redirect encoding
    max_redirects request_specific_fields
  ].to_h { |name| [name, true] }.freeze

  # Collects a body in memory, and in a temporary file once it is larger than StringMax.
  class Buffer
    StringMax = 10_240

    attr_reader :size

    def initialize
      @io = StringIO.new
      @size = 0
    end

    def <<(bytes)
      @size += bytes.bytesize
      spill if @size > StringMax && @io.is_a?(StringIO)
      @io << bytes
      self
    end

    def io = @io.is_a?(Meta) ? @io : Meta.init(@io)

    private

    def spill
      require "tempfile"
      @io = Tempfile.new("open-uri", binmode: true).tap { |file| file << @io.string }
    end
  end

  module OpenRead
    def open(*arguments, &block) = OpenURI.open_uri(self, *arguments, &block)
    def read(options = {}) = self.open(options) { |io| Meta.init(io.read, io) }
  end

  class << self
    def open_uri(name, *arguments)
      uri = URI(name)
      options = arguments.last.is_a?(Hash) ? arguments.pop : {}
      raise ArgumentError, "extra arguments" if arguments.size > 2

      check_options(options)
      encoding = encoding_for(uri, arguments.first, options[:encoding])
      io = Download.new(uri, options).run
      io.set_encoding(encoding) if encoding
      return io unless block_given?

      begin
        yield io
      ensure
        io.respond_to?(:close!) ? io.close! : io.close
      end
    end

    def check_options(options)
      unknown = options.keys.grep(Symbol) - Options.keys
      raise ArgumentError, "unrecognized option: #{unknown.first}" unless unknown.empty?
    end

    # A redirect may add TLS, but may neither drop it nor lead to a local file.
    def redirectable?(from, to)
      from.scheme.casecmp?(to.scheme) || (from.scheme.match?(/\A(?:http|ftp)\z/i) && to.scheme.match?(/\A(?:https?|ftp)\z/i))
    end

    private

    def encoding_for(uri, mode, option)
      access, name = mode.is_a?(String) ? mode.split(":", 2) : mode
      unless [nil, "r", "rb", File::RDONLY].include?(access)
        raise ArgumentError, "invalid access mode #{mode} (#{uri.class} resource is read only.)"
      end
      raise ArgumentError, "encoding specified twice" if name && option

      Encoding.find(name || option) if name || option
    end
  end
end

require "open-uri/meta"

module URI
  # Anything but a URI is a file's name.
  def self.open(name, *arguments, &block)
    uri = name.is_a?(String) && name.match?(%r{\A[A-Za-z][A-Za-z0-9+.-]*://}) ? parse(name) : name
    return uri.open(*arguments, &block) if uri.respond_to?(:open)

    Kernel.open(name, *arguments, &block)
  end
  singleton_class.__send__(:ruby2_keywords, :open)

  HTTP.include(OpenURI::OpenRead)
end
