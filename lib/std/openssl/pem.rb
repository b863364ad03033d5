# native: true
# frozen_string_literal: true

# PEM, which is DER in base64 between two labelled lines.
module Primitive::OpenSSL
  # The label and the bytes of each block in a String or an IO. Bare DER is one block without a label.
  def self.pem_blocks(source)
    source = protocol(source).to_der if Primitive.responds_to?(source, :to_der)
    text = Primitive.to_str(IO === source ? protocol(source).read : source).b
    return [[nil, text]] unless text.include?("-----BEGIN ")

    text.split("-----BEGIN ").drop(1).filter_map do |block|
      label, _, rest = block.partition("-----")
      body, ending, = rest.partition("-----END #{label}-----")
      [body.include?("ENCRYPTED\n") || body.include?("ENCRYPTED\r") ? "ENCRYPTED #{label}" : label, body.unpack1("m")] unless ending.empty?
    end
  end

  def self.to_pem(label, der) = "-----BEGIN #{label}-----\n#{[der].pack("m48")}-----END #{label}-----\n"
end
