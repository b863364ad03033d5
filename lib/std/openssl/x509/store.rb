# native: true
# frozen_string_literal: true

module OpenSSL::X509
  # The certificates that are trusted.
  class Store
    def initialize
      @roots = []
    end

    def initialize_copy(_original)
      @roots = @roots.dup
    end

    def add_cert(certificate)
      raise TypeError, "wrong argument type #{Primitive.class_of(certificate)} (expected OpenSSL/X509)" unless Certificate === certificate

      @roots << certificate.to_der
      self
    end

    def add_file(path)
      found = pem_certificates(path)
      raise StoreError, "X509_LOOKUP_load_file: no certificate found in #{path}" if found.empty?

      @roots.concat(found)
      self
    rescue SystemCallError => e
      raise StoreError, "X509_LOOKUP_load_file: #{e.message}"
    end

    # Only files with the names that `openssl rehash` gives count.
    def add_path(folder)
      names = Dir.exist?(folder) ? Dir.children(folder).grep(/\A\h{8}\.\d+\z/) : []
      paths = names.map { File.join(folder, it) }.select { File.file?(it) && File.readable?(it) }
      @roots.concat(paths.flat_map { pem_certificates(it) })
      self
    end

    # They are read when they are first needed.
    def set_default_paths
      @wants_system_roots = true
      nil
    end

    def flags=(flags)
      honoured = V_FLAG_TRUSTED_FIRST | V_FLAG_PARTIAL_CHAIN
      Primitive::OpenSSL.out(format("The verification flag 0x%x", flags & ~honoured)) unless Primitive.to_long(flags).nobits?(~honoured)
    end

    def purpose=(purpose)
      Primitive::OpenSSL.out("The purpose #{purpose}") unless [PURPOSE_SSL_CLIENT, PURPOSE_SSL_SERVER, PURPOSE_ANY].include?(purpose)
      @purpose = purpose
    end

    def time=(time)
      @time = Integer(time)
    end

    def verify_callback = @verify_callback

    def verify_callback=(callback)
      @verify_callback = callback
    end

    # What the last `verify` found.
    def chain = @last&.chain
    def error = @last&.error
    def error_string = @last&.error_string

    def verify(certificate, intermediates = nil, &callback)
      shown = [certificate, *intermediates]
      @last = examine(shown, @purpose != PURPOSE_SSL_CLIENT)
      @last = examine(shown, false) if @last.error == V_ERR_INVALID_PURPOSE && @purpose != PURPOSE_SSL_SERVER
      @last.approved?(callback || @verify_callback)
    end

    Primitive::OpenSSL.lacks_methods(self, %i[add_crl trust=])

    helper def examine(shown, is_server)
      Primitive::OpenSSL.need_tls
      @system_roots ||= Primitive::TLS.system_roots if @wants_system_roots
      found = Primitive::TLS.verify_chain(shown.map(&:to_der), [*@roots, *@system_roots], is_server, @time || Time.now.to_i)
      Integer === found ? StoreContext.allocate.assign(shown, found) : StoreContext.allocate.assign(found.map { Certificate.new(it) }, V_OK)
    end

    helper def pem_certificates(path)
      Primitive::OpenSSL.pem_blocks(File.binread(path)).filter_map { |label, der| der if label == "CERTIFICATE" }
    end
  end

  # The result of one verification, as a callback sees it.
  class StoreContext
    def initialize(*) = Primitive::OpenSSL.out("Making a StoreContext")

    def chain = @chain.dup
    def current_cert = @chain[@error_depth]
    def current_crl = nil
    def error = @error
    def error_depth = @error_depth
    def error_string = Primitive::OpenSSL::VERDICTS.fetch(@error, "unknown certificate verification error").dup

    def error=(number)
      @error = Primitive.to_long(number)
    end

    helper def assign(chain, error)
      @chain = chain
      @error = error
      @error_depth = 0
      self
    end

    # A callback sees a sound chain from its root down, and of a broken one only the peer's certificate. It has the
    # last word, and only `true` approves.
    helper def approved?(callback)
      return @error == V_OK unless callback

      depths = @error == V_OK ? (@chain.size - 1).downto(0) : [0]
      approves = depths.all? do |depth|
        @error_depth = depth
        true.equal?(protocol(callback).call(@error == V_OK, self))
      end
      @error = V_ERR_CERT_REJECTED if !approves && @error == V_OK
      approves
    end
  end
end
