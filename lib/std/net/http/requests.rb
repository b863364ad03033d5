# frozen_string_literal: true

module Net
  # A request whose class's constants give the method, and say which of the two messages has a body.
  class HTTPRequest < HTTPGenericRequest
    def initialize(target, fields = nil)
      super(self.class::METHOD, self.class::REQUEST_HAS_BODY, self.class::RESPONSE_HAS_BODY, target, fields)
    end
  end

  METHOD_NAMES.each do |name, has_body|
    request = HTTP.const_set(name, Class.new(HTTPRequest))
    request.const_set(:METHOD, name.to_s.upcase.encode(Encoding::UTF_8).freeze)
    request.const_set(:REQUEST_HAS_BODY, has_body)
    request.const_set(:RESPONSE_HAS_BODY, name != :Head)
  end
end
