# native: true
# frozen_string_literal: true

require "openssl/ssl/suites"

module OpenSSL::SSL
  # The settings of TLS connections. It is frozen when the first uses it.
  class SSLContext
    DEFAULT_PARAMS = {
      verify_mode: VERIFY_PEER, verify_hostname: true, options: (OP_ALL & ~OP_DONT_INSERT_EMPTY_FRAGMENTS) | OP_NO_COMPRESSION
    }
    DEFAULT_CERT_STORE = OpenSSL::X509::Store.new.tap(&:set_default_paths)

    {
      OFF: 0, CLIENT: 1, SERVER: 2, BOTH: 3, NO_AUTO_CLEAR: 0x80, NO_INTERNAL_LOOKUP: 0x100, NO_INTERNAL_STORE: 0x200, NO_INTERNAL: 0x300
    }.each { |name, number| const_set("SESSION_CACHE_#{name}", number) }

    VERSIONS = { SSL2: SSL2_VERSION, SSL3: SSL3_VERSION, TLS1: TLS1_VERSION, TLS1_1: TLS1_1_VERSION, TLS1_2: TLS1_2_VERSION, TLS1_3: TLS1_3_VERSION }.freeze
    # Setting one of these to anything but nil raises.
    UNSUPPORTED = %i[client_cert_cb keylog_cb npn_protocols npn_select_cb session_get_cb sigalgs client_sigalgs].freeze
    private_constant :VERSIONS, :UNSUPPORTED

    %i[
      alpn_protocols alpn_select_cb ca_file ca_path cert cert_store client_ca extra_chain_cert key renegotiation_cb servername_cb
      session_cache_mode session_cache_size session_id_context session_new_cb session_remove_cb timeout tmp_dh_callback
      verify_callback verify_depth verify_hostname verify_mode
    ].each do |name|
      define_method(name) { Primitive.hidden(self, name) }
      define_method(:"#{name}=") { |value| Primitive.set_hidden(Primitive.check_frozen(self), name, value) }
    end
    alias ssl_timeout timeout
    alias ssl_timeout= timeout=

    UNSUPPORTED.each do |name|
      define_method(name) { nil }
      define_method(:"#{name}=") { |value| Primitive::OpenSSL.out("OpenSSL::SSL::SSLContext##{name}=") unless value.nil? }
    end

    def initialize(version = nil)
      Primitive::OpenSSL.need_tls
      @verify_mode = VERIFY_NONE
      @verify_hostname = false
      @options = OP_NO_COMPRESSION | OP_ENABLE_MIDDLEBOX_COMPAT
      @session_cache_mode = SESSION_CACHE_SERVER
      @suites = Primitive::OpenSSL::SUITES
      self.ssl_version = version if version
    end

    undef_method :initialize_copy

    # Applies `settings` over the defaults for a client, which verify the server against the system's roots.
    def set_params(settings = {})
      settings = DEFAULT_PARAMS.merge(settings)
      self.options |= settings.delete(:options) || 0
      settings.each { |name, value| protocol(self).__send__(:"#{name}=", value) }
      self.cert_store = DEFAULT_CERT_STORE unless @verify_mode == VERIFY_NONE || @ca_file || @ca_path || @cert_store
      settings
    end

    def options = @options

    def options=(options)
      @options = Primitive.to_long(options || OP_ALL)
    end

    def min_version=(version)
      @min_version = version_number(version)
    end

    def max_version=(version)
      @max_version = version_number(version)
    end

    # As in :TLSv1_2, which allows that version alone, or :TLS, which allows any.
    def ssl_version=(method)
      name = method.to_s.sub(/_(client|server)\z/, "")
      number = VERSIONS[name.delete("v").to_sym]
      raise ArgumentError, "unknown SSL method `#{method}'" unless number || %w[SSLv23 TLS].include?(name)

      @min_version = @max_version = number
    end

    def ciphers = @suites.map(&:description)

    def ciphers=(list)
      replace_suites(list, TLS1_2_VERSION)
    end

    def ciphersuites=(list)
      replace_suites(list, TLS1_3_VERSION)
    end

    def groups=(list)
      groups = Primitive.to_str(list).downcase.split(":").filter_map { Primitive::OpenSSL::GROUPS[it] }.uniq
      @groups = groups.empty? ? raise(SSLError, "SSL_CTX_set1_groups_list: no group match") : groups
    end
    alias ecdh_curves= groups=

    # What rustls accepts is about OpenSSL's level 2.
    def security_level = 2

    def security_level=(level)
      Primitive::OpenSSL.out("The security level #{level}") if Primitive.to_long(level) > security_level
    end

    def add_certificate(certificate, key, intermediates = nil)
      Primitive::OpenSSL.out("A second certificate in one context") if @cert
      raise ArgumentError, "public key mismatch" unless certificate.check_private_key(key)

      @cert = certificate
      @key = key
      @extra_chain_cert = intermediates
      self
    end

    def setup
      return if @trusted

      raise SSLError, "SSL_CTX_check_private_key: key values mismatch" if @cert && @key && !@cert.check_private_key(@key)

      @server_configs = []
      @trusted = build_store
      Kernel.instance_method(:freeze).bind_call(self)
      true
    end
    alias freeze setup

    Primitive::OpenSSL.lacks_methods(self, %i[enable_fallback_scsv flush_sessions session_add session_cache_stats session_remove])

    helper def trusted = @trusted
    helper def verifies? = verify_bits.anybits?(VERIFY_PEER)

    # All that a client's configuration is made from.
    helper def client_settings = [offer(Primitive::OpenSSL::CLIENT_GROUPS), own_chain, (@key.to_der if @cert && @key), @alpn_protocols || []]

    # It is kept, for the sake of the sessions in it.
    helper def server_config
      raise SSLError, "no certificate and key to serve with" unless @cert && @key

      insists = verify_bits.anybits?(VERIFY_FAIL_IF_NO_PEER_CERT)
      @server_configs[0] ||= Primitive::TLS.server_config(offer(Primitive::OpenSSL::SERVER_GROUPS), own_chain, @key.to_der, verifies?, insists)
    end

    helper def verify_bits = Primitive.to_long(@verify_mode || VERIFY_NONE)
    helper def own_chain = [*@cert, *@extra_chain_cert].map(&:to_der)

    helper def offer(default_groups)
      versions = { TLS1_2_VERSION => OP_NO_TLSv1_2, TLS1_3_VERSION => OP_NO_TLSv1_3 }.reject { |_, option| @options.anybits?(option) }
      suites = @suites.select { versions.key?(it.version) && (@min_version..@max_version).cover?(it.version) }
      raise SSLError, "no protocols available (Balas has TLS 1.2 and 1.3)" if suites.empty?

      [suites.map(&:number), @groups || default_groups, @options.anybits?(OP_CIPHER_SERVER_PREFERENCE)]
    end

    helper def build_store
      return @cert_store if @cert_store && !@ca_file && !@ca_path

      store = @cert_store.dup || OpenSSL::X509::Store.new
      store.add_file(@ca_file) if @ca_file
      store.add_path(@ca_path) if @ca_path
      store
    rescue OpenSSL::X509::StoreError => e
      raise SSLError, e.message.sub("X509_LOOKUP_load_file", "SSL_CTX_load_verify_file"), cause: nil
    end

    helper def version_number(version)
      return version&.nonzero? if version.nil? || Integer === version

      VERSIONS.fetch(version.to_sym) { raise ArgumentError, "unrecognized version #{version.to_s.inspect}" }
    end

    helper def replace_suites(list, version)
      return if list.nil?

      chosen = Primitive::OpenSSL.select_suites(list, version)
      others = @suites.reject { it.version == version }
      @suites = version == TLS1_3_VERSION ? chosen + others : others + chosen
    end
  end
end
