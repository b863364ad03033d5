# frozen_string_literal: true

require "cgi/escape"
require "erb/escape"

class ERB
  module Util
    include Escape

    alias h html_escape

    def url_encode(value) = CGI.escapeURIComponent(value.to_s)
    alias u url_encode

    module_function :html_escape, :h, :url_encode, :u
  end
end
