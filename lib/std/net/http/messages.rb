# frozen_string_literal: true

# The names of the classes of requests and responses. They are made on first use, since many programs that load
# this library send nothing.
module Net
  # Whether each method's request has a body.
  METHOD_NAMES = {
    Get: false, Head: false, Delete: false, Options: false, Trace: false, Copy: false, Move: false,
    Post: true, Put: true, Patch: true, Propfind: true, Proppatch: true, Mkcol: true, Lock: true, Unlock: true
  }.freeze

  # Each run of names starts at its code and counts up.
  STATUS_NAMES = {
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
  }.freeze

  # Names from earlier RFCs.
  OLD_STATUS_NAMES = {
    MultipleChoice: "300", MovedTemporarily: "302", RequestTimeOut: "408", RequestEntityTooLarge: "413",
    RequestURITooLong: "414", RequestURITooLarge: "414", RequestedRangeNotSatisfiable: "416", GatewayTimeOut: "504"
  }.freeze

  private_constant :METHOD_NAMES, :STATUS_NAMES, :OLD_STATUS_NAMES

  autoload :HTTPHeader, "net/http/header"
  autoload :HTTPGenericRequest, "net/http/generic_request"
  autoload :HTTPRequest, "net/http/requests"
  autoload :HTTPResponse, "net/http/response"
  METHOD_NAMES.each_key { |name| HTTP.autoload(name, "net/http/requests") }
  groups = %i[UnknownResponse Information Success Redirection ClientError ServerError]
  [groups, STATUS_NAMES.values, OLD_STATUS_NAMES.keys].flatten.each { |name| autoload :"HTTP#{name}", "net/http/responses" }
end
