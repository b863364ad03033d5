# frozen_string_literal: true

module Net
  autoload :HTTPMultipart, "net/http/multipart"
  private_constant :HTTPMultipart

  # A request with any method. Its body is a String, a stream, or the fields given to `set_form`.
  class HTTPGenericRequest
    include HTTPHeader

    # Frames what is written to it as chunks.
    class Chunker
      def initialize(socket)
        @socket = socket
      end

      # An empty chunk would end the body.
      def write(bytes)
        @socket.write("#{bytes.bytesize.to_s(16)}\r\n".b << bytes.b << "\r\n") unless bytes.empty?
        bytes.bytesize
      end

      def finish = @socket.write("0\r\n\r\n")
    end

    # A body up to this size goes in the same write as the head.
    SMALL_BODY = 16 * 1024
    private_constant :SMALL_BODY

    attr_reader :method, :path, :uri, :decode_content, :body, :body_stream

    def initialize(method, request_has_body, response_has_body, target, fields = nil)
      @method = method
      @request_has_body = request_has_body
      @response_has_body = response_has_body
      @uri = @body = @body_stream = @body_data = nil
      aim_at(target)
      initialize_http_header(fields)
      add_default_fields
    end

    def inspect = "#<#{self.class} #{@method}>"
    def request_body_permitted? = @request_has_body
    def response_body_permitted? = @response_has_body

    def body_exist?
      warn "Net::HTTPRequest#body_exist? is obsolete; use response_body_permitted?", uplevel: 1 if $VERBOSE
      response_body_permitted?
    end

    def pretty_print(printer)
      printer.object_group(self) do
        [@method, "path=#{@path.inspect}", "headers="].each { |text| printer.breakable.then { printer.text(text) } }
        printer.pp(to_hash)
      end
    end

    # A program that chooses the encodings decodes them too.
    def []=(name, value)
      @decode_content = false if name.to_s.casecmp?("accept-encoding")
      super
    end

    def body=(text)
      @body_stream = @body_data = nil
      @body = text
    end

    def body_stream=(stream)
      @body = @body_data = nil
      @body_stream = stream
    end

    def set_body_internal(text)
      raise ArgumentError, "both of body argument and HTTPRequest#body set" if text && (@body || @body_stream)

      self.body = text if text
      self.body = "" if @request_has_body && !(@body || @body_stream || @body_data)
    end

    # Makes `uri` say where the request is really going.
    def update_uri(address, port, ssl)
      return unless @uri

      host = self["host"]&.sub(/:\d*\z/, "") || @uri.host || address
      @uri = URI.for(ssl ? "https" : "http", @uri.userinfo, host, port, nil, @uri.path, nil, @uri.query, @uri.fragment)
    end

    # Writes the request. Returns the response if the server gave one instead of asking for the body.
    def exec(socket, version, path)
      line = "#{@method} #{path} HTTP/#{version}"
      raise ArgumentError, "A Request-Line must not contain CR or LF" if breaks_line?(line)

      body = framed_body
      head = line.b << "\r\n"
      each_capitalized { |name, value| head << name.b << ": " << value.b << "\r\n" }
      head << "\r\n"
      waits = body && version >= "1.1" && self["expect"]&.match?(/100-continue/i)
      joined = !waits && body.is_a?(String) && body.bytesize <= SMALL_BODY
      socket.write(joined ? head << body.b : head)
      refusal = await_continue(socket) if waits
      write_body(socket, body) if body && !joined && !refusal
      refusal
    end

    helper def aim_at(target)
      if target.is_a?(URI::Generic)
        raise ArgumentError, "not an HTTP URI" unless target.is_a?(URI::HTTP)
        raise ArgumentError, "no host component for URI" if target.host.to_s.empty?

        @uri = target.dup
        target = target.request_uri
      end
      raise ArgumentError, "no HTTP request path given" unless target
      raise ArgumentError, "HTTP request path is empty" if target.empty?

      @path = target.dup
    end

    helper def add_default_fields
      offers = !@header.key?("accept-encoding") && !@header.key?("range")
      @decode_content = offers && @response_has_body
      @header["accept-encoding"] = [+"gzip;q=1.0,deflate;q=0.6,identity;q=0.3"] if offers
      @header["accept"] ||= [+"*/*"]
      @header["user-agent"] ||= [+"Ruby"]
      self["host"] ||= @uri.authority if @uri
    end

    # Returns the body as a String or a stream, having set the fields that say where it ends.
    helper def framed_body
      body = @body || @body_stream || (encoded_form if @body_data)
      if body.is_a?(String)
        delete("transfer-encoding")
        self.content_length = body.bytesize
      elsif body && !chunked? && !content_length
        raise ArgumentError, "Content-Length not given and Transfer-Encoding is not `chunked'"
      end
      body
    end

    helper def encoded_form
      return URI.encode_www_form(@body_data) unless content_type.casecmp?("multipart/form-data")

      form = HTTPMultipart.new(@body_data, **@form_option)
      set_content_type(content_type, boundary: form.boundary)
      self.content_length = form.size unless chunked?
      form
    end

    helper def write_body(socket, body)
      return socket.write(body) if body.is_a?(String)

      sink = chunked? ? Chunker.new(socket) : socket
      body.equal?(@body_stream) || body.equal?(@body) ? IO.copy_stream(body, sink) : body.write_to(sink)
      sink.finish if chunked?
    end

    helper def await_continue(socket)
      return unless socket.io.to_io.wait_readable(socket.continue_timeout || socket.read_timeout)

      response = HTTPResponse.read_new(socket)
      response unless response.is_a?(HTTPInformation)
    end
  end
end
