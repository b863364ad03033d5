# frozen_string_literal: true

module Net
  class HTTPBadResponse < StandardError; end
  class HTTPHeaderSyntaxError < StandardError; end

  # An error that stands for a response.
  module HTTPExceptions
    attr_reader :response
    alias data response

    def initialize(message, response)
      super(message)
      @response = response
    end
  end

  HTTPError = Class.new(ProtocolError).include(HTTPExceptions)
  HTTPRetriableError = Class.new(ProtoRetriableError).include(HTTPExceptions)
  HTTPClientException = Class.new(ProtoServerError).include(HTTPExceptions)
  HTTPFatalError = Class.new(ProtoFatalError).include(HTTPExceptions)

  HTTPServerException = HTTPClientException
  deprecate_constant :HTTPServerException
end
