# native: true
# frozen_string_literal: true

# What lets a client resume with a server. rustls keeps the secrets in the configuration that made the connection, so
# a Session is that configuration, and serves only a socket with the same settings.
class OpenSSL::SSL::Session
  DEFAULT_TIMEOUT = 7200
  private_constant :DEFAULT_TIMEOUT

  def initialize(*) = Primitive::OpenSSL.out("Loading a TLS session")

  def time = @time
  def timeout = @timeout || DEFAULT_TIMEOUT

  def time=(time)
    @time = Time.at(time)
  end

  def timeout=(seconds)
    @timeout = Primitive.to_long(seconds)
  end

  def inspect = "#<#{self.class} #{@time}>"

  Primitive::OpenSSL.lacks_methods(self, %i[id to_der to_pem to_text])

  helper def assign(settings, timeout)
    @settings = settings
    @config = Primitive::TLS.client_config(*settings)
    @time = Time.now
    @timeout = timeout
    self
  end

  helper def config = @config
  helper def serves?(settings) = @settings == settings && Time.now < @time + timeout
end
