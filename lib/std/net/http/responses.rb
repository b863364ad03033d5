# frozen_string_literal: true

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

  classes = {}
  STATUS_NAMES.each do |first, names|
    names.each.with_index(first) do |name, code|
      has_body = code >= 200 && ![204, 205, 304, 305].include?(code)
      classes[code.to_s] = define.call(name, HTTPResponse::CODE_CLASS_TO_OBJ[code.to_s[0]], has_body)
    end
  end
  HTTPResponse::CODE_TO_OBJ = classes.freeze

  OLD_STATUS_NAMES.each { |name, code| const_set(:"HTTP#{name}", classes[code]) }
end
