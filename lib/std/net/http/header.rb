# frozen_string_literal: true

require "net/http/fields"

module Net
  # The fields of a request or a response, by lower-case name. Every way to set one refuses CR and LF.
  module HTTPHeader
    MAX_KEY_LENGTH = 1024
    MAX_FIELD_LENGTH = 65_536

    def initialize_http_header(fields)
      @header = {}
      fields&.each do |name, value|
        warn "net/http: duplicated HTTP header: #{name}", uplevel: 3 if $VERBOSE && key?(name)
        warn "net/http: nil HTTP header: #{name}", uplevel: 3 if $VERBOSE && value.nil?
        @header[checked_name(name)] = [checked_initial_value(name, value.strip)] unless value.nil?
      end
    end

    def size = @header.size
    alias length size
    def key?(name) = @header.key?(name.to_s.downcase)
    def [](name) = @header[name.to_s.downcase]&.join(", ")
    def get_fields(name) = @header[name.to_s.downcase]&.dup
    def delete(name) = @header.delete(name.to_s.downcase)
    def to_hash = @header.dup

    def fetch(name, *default, &block)
      found = @header.fetch(name.to_s.downcase, *default, &block)
      found.is_a?(Array) ? found.join(", ") : found
    end

    def []=(name, value)
      value ? @header[checked_name(name)] = checked_values(value) : delete(name)
    end

    def add_field(name, value)
      values = checked_values(value)
      (@header[checked_name(name)] ||= []).concat(values)
    end

    def each_header
      return enum_for(:each_header) { size } unless block_given?

      @header.each { |name, values| yield name, values.join(", ") }
    end
    alias each each_header

    def each_name(&block) = block ? @header.each_key(&block) : enum_for(:each_name) { size }
    alias each_key each_name

    def each_value
      return enum_for(:each_value) { size } unless block_given?

      @header.each_value { |values| yield values.join(", ") }
    end

    def each_capitalized_name
      return enum_for(:each_capitalized_name) { size } unless block_given?

      @header.each_key { |name| yield capitalize(name) }
    end

    def each_capitalized
      return enum_for(:each_capitalized) { size } unless block_given?

      @header.each { |name, values| yield capitalize(name), values.join(", ") }
    end
    alias canonical_each each_capitalized

    private

    def capitalize(name) = name.split("-").each(&:capitalize!).join("-")

    helper def checked_name(name)
      name = name.to_s.downcase
      raise ArgumentError, "too long (#{name.bytesize} bytes) header: #{name[0, 30].inspect}..." if name.bytesize > MAX_KEY_LENGTH
      raise ArgumentError, "header name #{name.inspect} cannot include CR/LF or a colon" if name.match?(/[\r\n:]/)

      name
    end

    helper def checked_initial_value(name, value)
      raise ArgumentError, "header #{name} has too long field value: #{value.bytesize}" if value.bytesize > MAX_FIELD_LENGTH
      raise ArgumentError, "header #{name} has field value #{value.inspect}, this cannot include CR/LF" if breaks_line?(value)

      value
    end

    helper def checked_values(value)
      return value.flat_map { |item| checked_values(item) } if value.is_a?(Enumerable)

      text = value.to_s
      raise ArgumentError, "header field value cannot include CR/LF" if breaks_line?(text)

      [text]
    end

    helper def breaks_line?(text) = (text.ascii_only? ? text : text.b).match?(/[\r\n]/)
  end
end
