# frozen_string_literal: true

require "net/http/response"

# A class for each status, under one for its first digit.
module Net
  define = lambda do |name, parent, has_body, error = nil|
    const_set(:"HTTP#{name}", Class.new(parent)).tap do |response|
      response.const_set(:HAS_BODY, has_body)
      response.const_set(:EXCEPTION_TYPE, error) if error
    end
  end

  define.call(:UnknownResponse, HTTPResponse, true, HTTPError)

  HTTPResponse::CODE_CLASS_TO_OBJ = {
    "1" => define.call(:Information, HTTPResponse, false, HTTPError),
    "2" => define.call(:Success, HTTPResponse, true, HTTPError),
    "3" => define.call(:Redirection, HTTPResponse, true, HTTPRetriableError),
    "4" => define.call(:ClientError, HTTPResponse, true, HTTPClientException),
    "5" => define.call(:ServerError, HTTPResponse, true, HTTPFatalError)
  }.freeze

  # Each run of names starts at its code and counts up.
  runs = {
    100 => %i[Continue SwitchProtocol Processing EarlyHints],
    200 => %i[OK Created Accepted NonAuthoritativeInformation NoContent ResetContent PartialContent MultiStatus AlreadyReported],
    226 => %i[IMUsed],
    300 => %i[MultipleChoices MovedPermanently Found SeeOther NotModified UseProxy],
    307 => %i[TemporaryRedirect PermanentRedirect],
    400 => %i[BadRequest Unauthorized PaymentRequired Forbidden NotFound MethodNotAllowed NotAcceptable
              ProxyAuthenticationRequired RequestTimeout Conflict],
    410 => %i[Gone LengthRequired PreconditionFailed PayloadTooLarge URITooLong UnsupportedMediaType RangeNotSatisfiable
              ExpectationFailed],
    421 => %i[MisdirectedRequest UnprocessableEntity Locked FailedDependency],
    426 => %i[UpgradeRequired],
    428 => %i[PreconditionRequired TooManyRequests],
    431 => %i[RequestHeaderFieldsTooLarge],
    451 => %i[UnavailableForLegalReasons],
    500 => %i[InternalServerError NotImplemented BadGateway ServiceUnavailable GatewayTimeout VersionNotSupported
              VariantAlsoNegotiates InsufficientStorage LoopDetected],
    510 => %i[NotExtended NetworkAuthenticationRequired]
  }
  classes = {}
  runs.each do |first, names|
    names.each.with_index(first) do |name, code|
      has_body = code >= 200 && ![204, 205, 304, 305].include?(code)
      classes[code.to_s] = define.call(name, HTTPResponse::CODE_CLASS_TO_OBJ[code.to_s[0]], has_body)
    end
  end
  HTTPResponse::CODE_TO_OBJ = classes.freeze

  # Names from earlier RFCs.
  {
    MultipleChoice: "300", MovedTemporarily: "302", RequestTimeOut: "408", RequestEntityTooLarge: "413",
    RequestURITooLong: "414", RequestURITooLarge: "414", RequestedRangeNotSatisfiable: "416", GatewayTimeOut: "504"
  }.each { |name, code| const_set(:"HTTP#{name}", classes[code]) }
end
