# frozen_string_literal: true

require "net/http"

# IANA's reason phrases. Most are the words of their class's name.
Net::HTTP::STATUS_CODES = Net::HTTPResponse::CODE_TO_OBJ.to_h do |code, response|
  [code.to_i, response.name.delete_prefix("Net::HTTP").gsub(/(?<=.)(?=[A-Z][a-z])/, " ")]
end.merge(
  101 => "Switching Protocols", 203 => "Non-Authoritative Information", 207 => "Multi-Status", 413 => "Content Too Large",
  422 => "Unprocessable Content", 425 => "Too Early", 505 => "HTTP Version Not Supported", 510 => "Not Extended (OBSOLETED)"
).sort.to_h
