require "uri"
