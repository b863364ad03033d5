# frozen_string_literal: true

module Net
  # Shorthands for `request`: on the class for a whole session, and on a session for each method.
  class HTTP
    class << self
      # Takes a URI and perhaps fields, or a host, a path and perhaps a port.
      def get_response(place, path_or_fields = nil, port = nil, &block)
        if path_or_fields.nil? || path_or_fields.is_a?(Hash)
          session_for(place) { |http| http.request_get(place, path_or_fields, &block) }
        else
          new(place, port || HTTP.default_port).start { |http| http.request_get(path_or_fields, &block) }
        end
      end

      def get(place, path_or_fields = nil, port = nil) = get_response(place, path_or_fields, port).body

      def get_print(place, path_or_fields = nil, port = nil)
        get_response(place, path_or_fields, port) { |response| response.read_body { |piece| $stdout.print(piece) } }
        nil
      end

      def post(uri, body, fields = nil) = session_for(uri) { |http| http.post(uri, body, fields) }
      def put(uri, body, fields = nil) = session_for(uri) { |http| http.put(uri, body, fields) }

      def post_form(uri, form)
        request = Post.new(uri)
        request.form_data = form
        request.basic_auth(uri.user, uri.password) if uri.user
        session_for(uri) { |http| http.request(request) }
      end

      private

      def session_for(uri, &block) = start(uri.hostname, uri.port, use_ssl: uri.scheme == "https", &block)
    end

    # These give the body to `sink` or to the block.
    def get(path, fields = nil, sink = nil, &block) = request(Get.new(path, fields)) { _1.read_body(sink, &block) }
    def post(path, body, fields = nil, sink = nil, &block) = request(Post.new(path, fields), body) { _1.read_body(sink, &block) }
    def patch(path, body, fields = nil, sink = nil, &block) = request(Patch.new(path, fields), body) { _1.read_body(sink, &block) }

    def head(path, fields = nil) = request(Head.new(path, fields))
    def put(path, body, fields = nil) = request(Put.new(path, fields), body)
    def delete(path, fields = { "Depth" => "Infinity" }) = request(Delete.new(path, fields))
    def options(path, fields = nil) = request(Options.new(path, fields))
    def trace(path, fields = nil) = request(Trace.new(path, fields))

    # WebDAV.
    def copy(path, fields = nil) = request(Copy.new(path, fields))
    def move(path, fields = nil) = request(Move.new(path, fields))
    def mkcol(path, body = nil, fields = nil) = request(Mkcol.new(path, fields), body)
    def propfind(path, body = nil, fields = { "Depth" => "0" }) = request(Propfind.new(path, fields), body)
    def proppatch(path, body, fields = nil) = request(Proppatch.new(path, fields), body)
    def lock(path, body, fields = nil) = request(Lock.new(path, fields), body)
    def unlock(path, body, fields = nil) = request(Unlock.new(path, fields), body)

    # These give the response to the block.
    def request_get(path, fields = nil, &block) = request(Get.new(path, fields), &block)
    def request_head(path, fields = nil, &block) = request(Head.new(path, fields), &block)
    def request_post(path, body, fields = nil, &block) = request(Post.new(path, fields), body, &block)
    def request_put(path, body, fields = nil, &block) = request(Put.new(path, fields), body, &block)
    %w[get head post put].each { |verb| alias_method :"#{verb}2", :"request_#{verb}" }

    def send_request(method, path, body = nil, fields = nil)
      request(HTTPGenericRequest.new(method, !body.nil?, method != "HEAD", path, fields), body)
    end
  end
end
