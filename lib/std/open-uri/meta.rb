# frozen_string_literal: true

module OpenURI
  # What the server said about a body. It extends the IO or the String that holds the body.
  module Meta
    def self.init(body, source = nil)
      body.extend(Meta)
      body.instance_variable_set(:@meta, {})
      body.instance_variable_set(:@metas, {})
      body.base_uri = source&.base_uri
      body.status = source&.status
      source&.metas&.each { |name, values| body.meta_add_field2(name, values) }
      body
    end

    # `meta` has each field's values joined, and `metas` has them in an Array.
    attr_reader :meta, :metas
    attr_accessor :base_uri, :status

    def meta_add_field(name, value) = meta_add_field2(name, [value])

    def meta_add_field2(name, values)
      name = name.downcase
      @metas[name] = values
      @meta[name] = values.join(", ")
      meta_setup_encoding if name == "content-type"
    end

    def meta_setup_encoding
      name = charset
      encoding = Encoding.name_list.any? { _1.casecmp?(name.to_s) } ? Encoding.find(name) : Encoding::BINARY
      is_a?(String) ? force_encoding(encoding) : set_encoding(encoding)
    end

    def content_type = @meta["content-type"]&.slice(%r{\A\s*([^\s;,/]+/[^\s;,/]+)}, 1)&.downcase || "application/octet-stream"
    def content_encoding = @meta["content-encoding"].to_s.downcase.scan(/[^\s,]+/)
    def last_modified = @meta["last-modified"]&.then { |text| Time.httpdate(text) }

    # Where the server names none, it is the block's value, or UTF-8 for text.
    def charset
      named = @meta["content-type"]&.slice(/;\s*charset\s*=\s*"?([^\s";,]+)/i, 1)
      return named.downcase if named
      return yield if block_given?

      "utf-8" if content_type.start_with?("text/")
    end
  end
end
