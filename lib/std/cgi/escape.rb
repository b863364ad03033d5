# frozen_string_literal: true

class CGI
  module Escape
    @@accept_charset = Encoding::UTF_8 unless defined?(@@accept_charset)
    TABLE_FOR_ESCAPE_HTML__ = { "'" => "&#39;", "&" => "&amp;", '"' => "&quot;", "<" => "&lt;", ">" => "&gt;" }.freeze

    def escape(text) = escapeURIComponent(text).gsub("%20", "+")
    def unescape(text, encoding = @@accept_charset) = unescapeURIComponent(text.b.tr("+", " ").force_encoding(text.encoding), encoding)
    def escapeURIComponent(text) = text.b.gsub(/[^A-Za-z0-9_.~-]/) { format("%%%02X", _1.ord) }.force_encoding(text.encoding)

    def unescapeURIComponent(text, encoding = @@accept_charset)
      decoded = text.b.gsub(/%(\h\h)/) { $1.hex.chr }.force_encoding(encoding)
      decoded.valid_encoding? ? decoded : decoded.force_encoding(text.encoding)
    end

    def escapeHTML(text) = text.b.gsub(/['&"<>]/, TABLE_FOR_ESCAPE_HTML__).force_encoding(text.encoding)

    def unescapeHTML(text)
      named = TABLE_FOR_ESCAPE_HTML__.invert.merge("&apos;" => "'")
      limit = text.encoding == Encoding::UTF_8 ? 0x110000 : 128
      text.b.gsub(/&(?:[a-z]+|#(\d+)|#[xX](\h+));/) do |reference|
        code = $1&.to_i || $2&.hex
        code && code < limit ? [code].pack("U").b : named.fetch(reference, reference)
      end.force_encoding(text.encoding)
    end

    # Escapes only the tags of the named elements.
    def escapeElement(text, *elements)
      return text if elements.flatten.empty?

      text.gsub(%r{</?(?:#{elements.flatten.join("|")})\b[^<>]*+>?}i) { |tag| CGI.escapeHTML(tag) }
    end

    def unescapeElement(text, *elements)
      return text if elements.flatten.empty?

      text.gsub(%r{&lt;/?(?:#{elements.flatten.join("|")})\b(?>[^&]+|&(?![gl]t;)\w+;)*(?:&gt;)?}i) { |tag| CGI.unescapeHTML(tag) }
    end

    alias escape_uri_component escapeURIComponent
    alias unescape_uri_component unescapeURIComponent
    alias escape_html escapeHTML
    alias h escapeHTML
    alias unescape_html unescapeHTML
    alias escape_element escapeElement
    alias unescape_element unescapeElement
  end

  include Escape
  extend Escape
end
