# frozen_string_literal: true

require "net/http/wire"

module Net
  autoload :HTTPCharset, "net/http/charset"
  private_constant :HTTPCharset

  # A response. Its body can be read once, while the block of `reading_body` runs or as that ends.
  class HTTPResponse
    include HTTPHeader

    autoload :CODE_TO_OBJ, "net/http/responses"
    autoload :CODE_CLASS_TO_OBJ, "net/http/responses"

    class << self
      def body_permitted? = self::HAS_BODY
      def exception_type = self::EXCEPTION_TYPE

      # Reads a status line and the fields after it.
      def read_new(socket)
        version, code, message = HTTPWire.read_status(socket)
        response = response_class(code).new(version, code, message)
        HTTPWire.read_fields(socket).each { |name, value| response.add_field(name, value) }
        response
      end

      private

      # WebMock calls this by name.
      def response_class(code) = CODE_TO_OBJ[code] || CODE_CLASS_TO_OBJ[code[0]] || HTTPUnknownResponse
    end

    attr_reader :http_version, :code, :message, :uri, :body_encoding
    attr_writer :body
    attr_accessor :decode_content, :ignore_eof
    alias msg message

    def initialize(http_version, code, message)
      @http_version = http_version
      @code = code
      @message = message
      initialize_http_header(nil)
      @body = @uri = nil
      @read = @decode_content = @body_encoding = false
      @ignore_eof = true
    end

    def inspect = "#<#{self.class} #{@code} #{@message} readbody=#{@read}>"
    def code_type = self.class
    def error_type = self.class::EXCEPTION_TYPE
    def error! = raise(error_type.new([@code, @message&.dump].compact.join(" "), self))
    def value = (error! unless is_a?(HTTPSuccess))

    def uri=(uri)
      @uri = uri.dup if uri
    end

    def body_encoding=(encoding)
      @body_encoding = encoding.is_a?(String) ? Encoding.find(encoding) : encoding
    end

    %i[response header read_header].each do |name|
      define_method(name) do
        warn "Net::HTTPResponse##{name} is obsolete", uplevel: 1 if $VERBOSE
        self
      end
    end

    def reading_body(socket, request_allows_body)
      @socket = socket
      @body_exist = request_allows_body && self.class.body_permitted?
      yield
      body
    ensure
      @socket = nil
    end

    # Appends the body to `sink`, or gives its pieces to the block, or else keeps it.
    def read_body(sink = nil, &block)
      raise IOError, "#{self.class}#read_body called twice" if @read && (sink || block)
      return @body if @read
      raise ArgumentError, "both arg and block given for HTTP method" if sink && block
      raise IOError, "attempt to read body out of block" if @socket.nil? || @socket.closed?

      @read = true
      return @body = nil unless @body_exist

      @body = sink || (block ? ReadAdapter.new(block) : +"")
      receive(@body)
      apply_body_encoding if @body_encoding && @body.is_a?(String)
      @body
    end

    def body = read_body
    alias entity body

    # What is left of an unfinished body would be taken for the next response, so its connection is closed.
    helper def receive(sink)
      finished = false
      coding = self["content-encoding"]&.downcase if @decode_content && !key?("content-range")
      case coding
      when "gzip", "x-gzip", "deflate" then receive_compressed(sink)
      else
        delete("content-encoding") if coding == "identity" || coding == "none"
        receive_framed(sink)
      end
      finished = true
    ensure
      @socket.close unless finished
    end

    helper def receive_compressed(sink)
      delete("content-encoding")
      sink.force_encoding(Encoding::BINARY) if sink.is_a?(String) && sink.empty?
      size = HTTPWire.inflating(sink) { |compressed| receive_framed(compressed) }
      self.content_length = size if key?("content-length")
    end

    helper def receive_framed(sink)
      return HTTPWire.read_chunks(@socket, sink) if chunked?

      length = content_length
      return @socket.read(length, sink, @ignore_eof) if length

      length = range_length
      length ? @socket.read(length, sink) : @socket.read_all(sink)
    end

    helper def apply_body_encoding
      encoding = @body_encoding.is_a?(Encoding) ? @body_encoding : HTTPCharset.detect(self, @body.b)
      @body.force_encoding(encoding) if encoding
    end
  end
end
