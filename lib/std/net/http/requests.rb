# frozen_string_literal: true

require "net/http/generic_request"

module Net
  # A request whose class's constants give the method, and say which of the two messages has a body.
  class HTTPRequest < HTTPGenericRequest
    def initialize(target, fields = nil)
      super(self.class::METHOD, self.class::REQUEST_HAS_BODY, self.class::RESPONSE_HAS_BODY, target, fields)
    end
  end

  with_body = %w[Post Put Patch Propfind Proppatch Mkcol Lock Unlock]
  (%w[Get Head Delete Options Trace Copy Move] + with_body).each do |name|
    request = HTTP.const_set(name, Class.new(HTTPRequest))
    request.const_set(:METHOD, name.upcase.freeze)
    request.const_set(:REQUEST_HAS_BODY, with_body.include?(name))
    request.const_set(:RESPONSE_HAS_BODY, name != "Head")
  end
end
