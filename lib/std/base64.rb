# frozen_string_literal: true

# RFC 2045's base64, which has line breaks, and RFC 4648's, which has none and comes in two alphabets.
module Base64
  VERSION = "0.3.0"

  module_function

  def encode64(bytes) = [bytes].pack("m")
  def decode64(text) = text.unpack1("m")
  def strict_encode64(bytes) = [bytes].pack("m0")
  def strict_decode64(text) = text.unpack1("m0")

  def urlsafe_encode64(bytes, padding: true)
    text = strict_encode64(bytes)
    text.tr!("+/", "-_")
    text.delete_suffix!("==") || text.delete_suffix!("=") unless padding
    text
  end

  # The padding may be left out, but must be right if it is there.
  def urlsafe_decode64(text)
    text = text.tr("-_", "+/")
    text << ("=" * (-text.size % 4)) unless text.end_with?("=")
    strict_decode64(text)
  end
end
