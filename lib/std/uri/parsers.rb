# frozen_string_literal: true

module URI
  # What a parser does with the nine components that its `split` finds.
  module Parsing
    def parse(text) = URI.for(*split(text), self)

    def join(first, *references)
      first = parse(first.to_str) if !first.is_a?(Generic) && first.respond_to?(:to_str)
      references.inject(URI(first)) { |base, reference| base.merge(reference) }
    end

    def inspect = Kernel.instance_method(:to_s).bind_call(self)
  end
  private_constant :Parsing
end

require "uri/parsers/rfc2396"
require "uri/parsers/rfc3986"

module URI
  RFC2396_PARSER = RFC2396_Parser.new.freeze
  RFC3986_PARSER = RFC3986_Parser.new.freeze
  DEFAULT_PARSER = RFC3986_PARSER
  self.parser = DEFAULT_PARSER
end
