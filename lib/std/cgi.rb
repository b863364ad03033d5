# Since Ruby 4.0, only the escaping is part of Ruby. The rest is in the cgi gem.
require "cgi/escape"

warn "cgi has only what cgi/escape has. The rest, such as CGI.parse and CGI::Cookie, is in the cgi gem", uplevel: 1 if $VERBOSE
