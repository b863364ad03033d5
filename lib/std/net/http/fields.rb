# frozen_string_literal: true

module Net
  # The fields whose values have a structure.
  module HTTPHeader
    def content_length
      value = self["content-length"] or return
      (value[/\d+/] or raise HTTPHeaderSyntaxError, "wrong Content-Length format").to_i
    end

    def content_length=(length)
      self["content-length"] = length && length.to_i
    end

    def content_type = sub_type ? "#{main_type}/#{sub_type}" : main_type
    def main_type = self["content-type"]&.then { |value| value[%r{\A[^;/]*}].strip }
    def sub_type = self["content-type"]&.slice(%r{\A[^;/]*/([^;/]+)}, 1)&.strip

    def type_params
      self["content-type"].to_s.split(";").drop(1).to_h { |parameter| parameter.partition("=").values_at(0, 2).map(&:strip) }
    end

    def set_content_type(type, parameters = {})
      self["content-type"] = [type, *parameters.map { |name, value| "#{name}=#{value}" }].join("; ")
    end
    alias content_type= set_content_type

    def chunked? = lists?("transfer-encoding", /(?<![\w-])chunked(?![\w-])/i)
    def connection_close? = connection_lists?(/(?:\A|,)\s*close\s*(?:,|\z)/i)
    def connection_keep_alive? = connection_lists?(/(?:\A|,)\s*keep-alive\s*(?:,|\z)/i)

    def basic_auth(user, password) = self["authorization"] = basic_encode(user, password)
    def proxy_basic_auth(user, password) = self["proxy-authorization"] = basic_encode(user, password)

    # The Ranges that a request asks for. A negative one counts from the end.
    def range
      value = self["range"] or return
      unless value.match?(/\Abytes=(?:,[ \t]*)*(?:\d+-\d*|-\d+)(?:[ \t]*,(?:[ \t]*(?:\d+-\d*|-\d+))?)*\z/)
        raise HTTPHeaderSyntaxError, "invalid syntax for byte-ranges-specifier: '#{value}'"
      end

      ranges = value.scan(/(\d*)-(\d*)/).map { |first, last| byte_range(first, last) }
      raise HTTPHeaderSyntaxError, "only one suffix-byte-range-spec with zero suffix-length" if value.match?(/=-0+\z/)

      ranges
    end

    # Takes a Range, a start and a length, or a count of first bytes that is negative for last ones.
    def set_range(range, length = nil)
      range = range...(range + length) if length
      self["range"] = range && "bytes=#{range.is_a?(Numeric) ? count_text(range.to_i) : range_text(range)}"
      range
    end
    alias range= set_range

    def content_range
      value = self["content-range"] or return
      match = value.match(%r{\A\s*(\w+)\s+(\d+)-(\d+)/(?:\d+|\*)}) or raise HTTPHeaderSyntaxError, "wrong Content-Range format"
      match[2].to_i..match[3].to_i if match[1] == "bytes"
    end

    def range_length = content_range&.then { |range| range.end - range.begin + 1 }

    def set_form_data(fields, separator = "&")
      self.body = URI.encode_www_form(fields).gsub("&") { separator }
      self.content_type = "application/x-www-form-urlencoded"
    end
    alias form_data= set_form_data

    # The fields are encoded when the request is sent.
    def set_form(fields, type = "application/x-www-form-urlencoded", options = {})
      raise ArgumentError, "invalid enctype: #{type}" unless type.match?(%r{\A(?:application/x-www-form-urlencoded|multipart/form-data)\z}i)

      @body = @body_stream = nil
      @body_data = fields
      @form_option = options
      self.content_type = type
    end

    private

    helper def lists?(name, token) = @header[name]&.any?(token) || false
    helper def connection_lists?(token) = lists?("connection", token) || lists?("proxy-connection", token)
    def basic_encode(user, password) = "Basic #{["#{user}:#{password}"].pack("m0")}"
    helper def count_text(count) = count.positive? ? "0-#{count - 1}" : "-#{-count}"

    helper def byte_range(first, last)
      return -last.to_i..-1 if first.empty?
      return first.to_i..-1 if last.empty?
      return first.to_i..last.to_i if first.to_i <= last.to_i

      raise HTTPHeaderSyntaxError, "last-byte-pos MUST greater than or equal to first-byte-pos but '#{first}-#{last}'"
    end

    helper def range_text(range)
      raise TypeError, "Range/Integer is required" unless range.is_a?(Range)

      first = range.first
      last = range.end ? range.end - (range.exclude_end? ? 1 : 0) : -1
      return first.negative? ? first.to_s : "#{first}-" if last == -1
      raise HTTPHeaderSyntaxError, "range.first is negative" if first.negative?
      raise HTTPHeaderSyntaxError, "range.last is negative" if last.negative?
      raise HTTPHeaderSyntaxError, "must be .first < .last" if first > last

      "#{first}-#{last}"
    end
  end
end
