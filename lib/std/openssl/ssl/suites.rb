# native: true
# frozen_string_literal: true

# The cipher suites and the key-exchange groups that rustls has, under OpenSSL's names.
module Primitive::OpenSSL
  Suite = Data.define(:number, :name, :version, :bits) do
    def version_name = version == OpenSSL::SSL::TLS1_3_VERSION ? +"TLSv1.3" : +"TLSv1.2"
    def description = [name.dup, version_name, bits, bits]

    # Whether a term of a cipher list, such as "ECDHE+AESGCM", takes it in.
    def matches?(term)
      signature = name.include?("ECDSA") ? %w[aECDSA ECDSA] : %w[aRSA]
      cipher = name.include?("AES") ? ["AES", "AESGCM", "AES#{bits}"] : %w[CHACHA20]
      keywords = %w[ALL DEFAULT HIGH TLSv1.2 ECDH ECDHE EECDH kECDHE kEECDH] + signature + cipher
      term == name || (!term.empty? && (term.split("+") - keywords).empty?)
    end
  end

  SUITES = [
    [0x1302, "TLS_AES_256_GCM_SHA384", 0x304, 256], [0x1303, "TLS_CHACHA20_POLY1305_SHA256", 0x304, 256],
    [0x1301, "TLS_AES_128_GCM_SHA256", 0x304, 128],
    [0xC02C, "ECDHE-ECDSA-AES256-GCM-SHA384", 0x303, 256], [0xC030, "ECDHE-RSA-AES256-GCM-SHA384", 0x303, 256],
    [0xCCA9, "ECDHE-ECDSA-CHACHA20-POLY1305", 0x303, 256], [0xCCA8, "ECDHE-RSA-CHACHA20-POLY1305", 0x303, 256],
    [0xC02B, "ECDHE-ECDSA-AES128-GCM-SHA256", 0x303, 128], [0xC02F, "ECDHE-RSA-AES128-GCM-SHA256", 0x303, 128]
  ].map { Suite.new(*it) }.freeze

  GROUPS = { "x25519" => 29, "p-256" => 23, "prime256v1" => 23, "secp256r1" => 23, "p-384" => 24, "secp384r1" => 24 }.freeze
  CLIENT_GROUPS = GROUPS.values_at("x25519", "p-256", "p-384").freeze
  # A server that has P-384 insists on it, which costs nearly every client a round trip.
  SERVER_GROUPS = GROUPS.values_at("x25519", "p-256").freeze

  # The suites of one version that a list selects. Terms for suites that rustls lacks select nothing.
  def self.select_suites(list, version)
    terms = (Array === list ? list.map { Array(it).first }.join(":") : Primitive.to_str(list)).split(/[:, ]+/)
    available = SUITES.select { it.version == version }
    chosen = terms.reduce([]) do |so_far, term|
      named = available.select { it.matches?(term.sub(/\A[!+-]/, "").sub(/@.*/, "")) }
      available -= named if term.start_with?("!")
      next so_far - named if term.start_with?("!", "-")

      term.start_with?("+") ? (so_far - named) + (so_far & named) : so_far | named
    end
    chosen.empty? ? raise(OpenSSL::SSL::SSLError, "SSL_CTX_set_cipher_list: no cipher match") : chosen
  end
end
