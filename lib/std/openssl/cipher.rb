# native: true
# frozen_string_literal: true

require "openssl/cipher_modes"

# AES in CBC, ECB, CTR and GCM. This holds the settings, and starts a message in the mode when the first data comes.
class OpenSSL::Cipher
  class CipherError < OpenSSL::OpenSSLError
  end

  class AuthTagError < CipherError
  end

  IV_LENGTHS = { "CBC" => 16, "CTR" => 16, "ECB" => 0, "GCM" => 12 }.freeze
  OTHERS = /\A(AES-?\d|ARIA|BF|BLOWFISH|CAMELLIA|CAST|CHACHA|DES|IDEA|RC\d|SEED|SM4)/i
  private_constant :IV_LENGTHS, :OTHERS

  def self.ciphers = [128, 192, 256].product(IV_LENGTHS.keys).map { |bits, mode| "aes-#{bits}-#{mode.downcase}" }

  def initialize(name)
    name = Primitive.to_str(name)
    found = /\A(?:AES-(128|192|256)-(CBC|CTR|ECB|GCM)|AES(128|192|256)|ID-AES(128|192|256)-(GCM))\z/.match(name.b.upcase)
    Primitive::OpenSSL.out("The cipher #{name}") if !found && OTHERS.match?(name.b)
    raise CipherError, "unsupported cipher algorithm: #{name}" unless found

    bits, mode = found.captures.compact
    @key_len = bits.to_i / 8
    @mode = IV_LENGTHS.keys.find { it == (mode || "CBC") }
    @iv_len = IV_LENGTHS[@mode]
    @pads = true
  end

  def initialize_copy(_original)
    @message = @message.dup
  end

  def name = "AES-#{@key_len * 8}-#{@mode}"
  def key_len = @key_len
  def iv_len = @iv_len
  def block_size = %w[CBC ECB].include?(@mode) ? 16 : 1
  def authenticated? = @mode == "GCM"

  def encrypt = choose_direction(true)
  def decrypt = choose_direction(false)

  def key=(key)
    @key = sized(key, @key_len, "key")
    reset
  end

  def iv=(iv)
    @iv = sized(iv, @iv_len, "iv")
    @message = nil
  end

  def random_key = (self.key = OpenSSL::Random.random_bytes(@key_len))
  def random_iv = (self.iv = OpenSSL::Random.random_bytes(@iv_len))

  def key_len=(length)
    raise CipherError, "invalid key length" unless Primitive.to_long(length) == @key_len
  end

  def iv_len=(length)
    raise CipherError, "cipher does not support AEAD" unless authenticated?

    length = Primitive.to_long(length)
    Primitive::OpenSSL.out("GCM with an IV of #{length} bytes") unless [12, 16].include?(length)
    @iv_len = length
    @iv = nil
  end

  def padding=(padding)
    @pads = Primitive.to_long(padding) != 0
  end

  def auth_data=(data)
    raise CipherError, "AEAD not supported by this cipher" unless authenticated?

    message.associate(Primitive.to_str(data))
  end

  def auth_tag=(tag)
    tag = Primitive.to_str(tag)
    raise CipherError, "authentication tag not supported by this cipher" unless authenticated?
    raise CipherError, "unable to set AEAD tag: invalid tag" if @encrypts || !(1..16).cover?(tag.bytesize)

    @expected_tag = tag.b
  end

  def auth_tag(length = 16)
    length = Primitive.to_long(length)
    raise CipherError, "authentication tag not supported by this cipher" unless authenticated?

    tag = @message&.tag if @encrypts && (1..16).cover?(length)
    tag ? tag.byteslice(0, length) : raise(CipherError, "retrieving the authentication tag failed: invalid tag")
  end

  # Starts again with the same key and IV. GCM, for which that would be fatal, needs a new IV once it has had data.
  def reset
    @message = nil unless authenticated? && @encrypts && @message&.used?
    self
  end

  def update(data, buffer = nil)
    output = message.update(Primitive.to_str(data).b, @pads)
    buffer ? Primitive.to_str(buffer).replace(output) : output
  end

  def final = authenticated? ? message.final(@expected_tag) : message.final(@pads)

  Primitive::OpenSSL.lacks_methods(self, %i[auth_tag_len= ccm_data_len= pkcs5_keyivgen])
  Primitive::OpenSSL.lacks_constants(self, %i[BF CAST5 DES IDEA RC2 RC4 RC5])

  helper def choose_direction(encrypts)
    @encrypts = encrypts
    @key = @message = @expected_tag = nil
    self
  end

  helper def sized(bytes, length, what)
    bytes = Primitive.to_str(bytes).b
    bytes.bytesize == length ? bytes : raise(ArgumentError, "#{what} must be #{length} bytes")
  end

  helper def message
    raise CipherError, "key not set" unless @key

    @message ||= case @mode
    when "GCM" then Primitive::OpenSSL::Galois.new(@key, @iv || raise(CipherError, "iv not set"), @encrypts)
    when "CTR" then Primitive::OpenSSL::Counter.new(@key, @iv || ("\0" * @iv_len))
    else Primitive::OpenSSL::Blocks.new(@key, @iv || ("\0" * @iv_len), @encrypts)
    end
  end

  # As in `AES.new(256, :CBC)`.
  class AES < self
    def initialize(*parts) = super(["AES", *parts].join("-"))
  end

  [128, 192, 256].each do |bits|
    const_set("AES#{bits}", Class.new(self)).define_method(:initialize) { |mode = :CBC| super("AES-#{bits}-#{mode}") }
  end
end
