# frozen_string_literal: true

# The escaping of text for HTML and URLs.
class CGI
  module Recoding
    # Marks the text with the encoding if it is valid in that.
    def self.prefer(text, encoding)
      original = text.encoding
      text.force_encoding(encoding).valid_encoding? ? text : text.force_encoding(original)
    end

    def self.in_utf8(text) = yield(text.to_str.encode(Encoding::UTF_8)).encode(text.to_str.encoding)
  end
  private_constant :Recoding

  # The native part. Gems take its presence to mean that they need not require "cgi/util".
  module EscapeExt
    @@accept_charset = Encoding::UTF_8 unless defined?(@@accept_charset)

    def escape(text) = Primitive::CGI.escape_component(text, true)
    def escapeURIComponent(text) = Primitive::CGI.escape_component(text, false)

    def unescape(text, encoding = @@accept_charset) = Recoding.prefer(Primitive::CGI.unescape_component(text, true), encoding)

    def unescapeURIComponent(text, encoding = @@accept_charset)
      Recoding.prefer(Primitive::CGI.unescape_component(text, false), encoding)
    end

    def escapeHTML(text) = Primitive::CGI.escape_html(text) || Recoding.in_utf8(text) { Primitive::CGI.escape_html(_1) }
    def unescapeHTML(text) = Primitive::CGI.unescape_html(text) || Recoding.in_utf8(text) { Primitive::CGI.unescape_html(_1) }

    alias escape_uri_component escapeURIComponent
    alias unescape_uri_component unescapeURIComponent
    alias escape_html escapeHTML
    alias h escapeHTML
    alias unescape_html unescapeHTML
  end

  module Escape
    include EscapeExt

    TABLE_FOR_ESCAPE_HTML__ = { "'" => "&#39;", "&" => "&amp;", '"' => "&quot;", "<" => "&lt;", ">" => "&gt;" }.freeze

    # Escapes only the tags of the named elements.
    def escapeElement(text, *elements)
      return text if elements.flatten.empty?

      text.gsub(%r{</?(?:#{elements.flatten.join("|")})\b[^<>]*+>?}i) { |tag| CGI.escapeHTML(tag) }
    end

    def unescapeElement(text, *elements)
      return text if elements.flatten.empty?

      text.gsub(%r{&lt;/?(?:#{elements.flatten.join("|")})\b(?>[^&]+|&(?![gl]t;)\w+;)*(?:&gt;)?}i) { |tag| CGI.unescapeHTML(tag) }
    end

    alias escape_element escapeElement
    alias unescape_element unescapeElement
  end

  include Escape
  extend Escape
end
