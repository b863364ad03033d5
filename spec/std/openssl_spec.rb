require_relative "../helper"
require "openssl"

def hex(bytes) = bytes.unpack1("H*")
def bytes(hex) = [hex].pack("H*")

def cipher(name, direction, key, iv)
  OpenSSL::Cipher.new(name).public_send(direction).tap do |cipher|
    cipher.key = key
    cipher.iv = iv
  end
end

def in_pieces(cipher, text) = text.b.scan(/.{1,7}/mn).map { cipher.update(it) }.join + cipher.final

KEY = ("k" * 16).freeze
IV = ("v" * 16).freeze
TEXT = "A message that fills two blocks and a bit".freeze

spec "digests are known by their several names" do
  assert_equal "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad", OpenSSL::Digest::SHA256.hexdigest("abc") # rubocop:disable Lint/DeprecatedOpenSSLConstant
  assert_equal "3a985da74fe225b2045c172d6bd390bd855f086e3e9d525b46bfe24511431532", OpenSSL::Digest.hexdigest("sha3-256", "abc")
  assert_equal(%w[SHA256 SHA256 SHA512-256], %w[sha2-256 RSA-SHA256 SHA512/256].map { OpenSSL::Digest.new(it).name })
  OpenSSL::Digest.digests.map { OpenSSL::Digest.new(it) }.each { assert_equal it.digest_length, it.digest.bytesize }
  assert_raises(OpenSSL::Digest::DigestError) { OpenSSL::Digest.new("crumble") }
end

spec "a copy of a digest or an HMAC goes its own way" do
  [OpenSSL::Digest.new("SHA1"), OpenSSL::HMAC.new("key", "SHA1")].each do |running|
    before = running.update("a").hexdigest
    refute running.dup.update("b").hexdigest == before
    assert_equal before, running.hexdigest
  end
end

spec "HMAC and the derivations give OpenSSL's values" do
  assert_equal "a25968983d9c72fb0336ac3fc1efe1bfc405986a16a8ad06a5278b54a36327d7", OpenSSL::HMAC.hexdigest("SHA256", "key", TEXT)
  assert_equal "ea6c014dc72d6f8ccd1ed92ace1d41f0d8de8957", hex(OpenSSL::PKCS5.pbkdf2_hmac_sha1("password", "salt", 2, 20))
  assert_equal "a75d065a64cf8d42d660321b8c74ceef8c91b383", hex(OpenSSL::KDF.hkdf("secret", salt: "salt", info: "use", length: 20, hash: "SHA512"))
  assert_equal "45133c3dfba48c82235df51a5349924110eee893", hex(OpenSSL::KDF.scrypt("password", salt: "salt", N: 16, r: 1, p: 1, length: 20))
end

spec "a derivation refuses costs that can't be met" do
  assert_raises(OpenSSL::KDF::KDFError) { OpenSSL::KDF.pbkdf2_hmac("a", salt: "", iterations: 0, length: 1, hash: "SHA1") }
  assert_raises(OpenSSL::KDF::KDFError) { OpenSSL::KDF.hkdf("a", salt: "", info: "", length: 9999, hash: "SHA1") }
  assert_raises(NoMemoryError) { OpenSSL::KDF.scrypt("a", salt: "", N: 2**31, r: 1024, p: 1, length: 1) }
end

spec "each mode gives OpenSSL's bytes, however the text is divided" do
  {
    "aes-128-cbc" => [IV, "d4977a2a234ae4cddff2a1c0ebff11fca50012678095a32eb804564670ded0f0974fd74426ba55b75139ffd1842e7641"],
    "aes-128-ecb" => ["", "ddbfe4ff396de1d837687932f346294d1f3d56301e490efa7fd78bb72a958ec233ef28778c0ce1d4357f562f0f8344c2"],
    "aes-128-ctr" => [IV, "83634ef7998ae8bc44538094ad2597a716b2497c3eaea29e3db4e2a81d8103b8f56a882075e2387a18"]
  }.each do |name, (iv, expected)|
    assert_equal expected, hex(in_pieces(cipher(name, :encrypt, KEY, iv), TEXT))
    assert_equal TEXT, in_pieces(cipher(name, :decrypt, KEY, iv), bytes(expected))
  end
end

spec "CBC refuses bad padding and a partial block" do
  assert_raises(OpenSSL::Cipher::CipherError, /bad decrypt/) { in_pieces(cipher("aes-128-cbc", :decrypt, KEY, IV), "a" * 16) }
  assert_raises(OpenSSL::Cipher::CipherError, /wrong final block/) { in_pieces(cipher("aes-128-cbc", :decrypt, KEY, IV), "a" * 17) }
end

spec "GCM authenticates the text and the associated data" do
  sealer = cipher("aes-256-gcm", :encrypt, KEY * 2, IV[0, 12])
  sealer.auth_data = "header"
  sealed = in_pieces(sealer, TEXT)
  assert_equal "64edcde5906e379a3fe4697997c67d8c468c299ff495a7187a37c7c16ecf9189cf56ca1aff161af7213762a0f64c0e5fc71ec36935187c1556", hex(sealed + sealer.auth_tag)
  at_once = cipher("aes-256-gcm", :encrypt, KEY * 2, IV[0, 12]).tap { it.update("") }
  at_once.auth_data = "header"
  assert_equal sealed + sealer.auth_tag, at_once.update(TEXT) + at_once.final + at_once.auth_tag

  unseal = lambda do |text, header, tag|
    opener = cipher("aes-256-gcm", :decrypt, KEY * 2, IV[0, 12])
    opener.auth_tag = tag if tag
    opener.auth_data = header
    in_pieces(opener, text)
  end
  assert_equal TEXT, unseal.call(sealed, "header", sealer.auth_tag)
  [[sealed.reverse, "header", sealer.auth_tag], [sealed, "other", sealer.auth_tag], [sealed, "header", nil]].each do |parts|
    assert_raises(OpenSSL::Cipher::AuthTagError) { unseal.call(*parts) }
  end
  assert_raises(OpenSSL::Cipher::CipherError) { sealer.reset.update("again with the same IV") }
end

spec "a cipher needs a key of its length" do
  assert_raises(ArgumentError, "key must be 32 bytes") { OpenSSL::Cipher::AES.new(256, :CBC).key = KEY } # rubocop:disable Lint/DeprecatedOpenSSLConstant
  assert_raises(OpenSSL::Cipher::CipherError, "key not set") { OpenSSL::Cipher.new("aes128").encrypt.update("a") }
end

spec "secure_compare compares" do
  assert OpenSSL.secure_compare("token", "token")
  refute OpenSSL.secure_compare("token", "tokens")
  refute OpenSSL.fixed_length_secure_compare("token", "taken")
end

spec "what is out says so" do
  assert_raises(NotImplementedError, "OpenSSL::BN is not supported by Balas") { OpenSSL::BN }
  assert_raises(NotImplementedError, /des-ede3-cbc/) { OpenSSL::Cipher.new("des-ede3-cbc") }
  assert_raises(NotImplementedError, /Generating a key/) { OpenSSL::PKey::RSA.new(2048) }
  assert_raises(NotImplementedError, /Making a certificate/) { OpenSSL::X509::Certificate.new }
end

spec "sockets come with the library" do
  assert_equal BasicSocket, Socket.superclass
end
