# frozen_string_literal: true

module Net
  # Finds a body's encoding from its Content-Type, its byte order mark, or what an XML or HTML document declares.
  module HTTPCharset
    MARKS = { "\xEF\xBB\xBF".b => "UTF-8", "\xFE\xFF".b => "UTF-16BE", "\xFF\xFE".b => "UTF-16LE" }.freeze
    SEARCHED_BYTES = 4096

    class << self
      # Nil if nothing names an encoding that Ruby has.
      def detect(response, bytes)
        name = response.type_params["charset"]&.delete('"') ||
               MARKS.find { |mark, _| bytes.start_with?(mark) }&.last ||
               declared(response.content_type.to_s.downcase, bytes[0, SEARCHED_BYTES])
        name && Encoding.find(name)
      rescue ArgumentError
        nil
      end

      private

      def declared(type, start)
        if type == "text/html"
          start.gsub(/<!--.*?-->/m, "")[%r{<meta[\s/][^<>]*?charset\s*=\s*["']?\s*([\w.:-]+)}i, 1]
        elsif type.match?(%r{[/+]xml\z})
          start[/\A<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)/, 1] || "UTF-8"
        end
      end
    end
  end
end
