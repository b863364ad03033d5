# frozen_string_literal: true

require "net/protocol"
require "uri"

autoload :OpenSSL, "openssl"
autoload :Zlib, "zlib"

module Net
  # A session with one HTTP/1.1 server. This file has its settings and its life; the folder beside it has the rest.
  class HTTP < Protocol
    VERSION = "0.9.1"
    HTTPVersion = "1.1"
    HAVE_ZLIB = true

    SSL_ATTRIBUTES = %i[
      ca_file ca_path cert cert_store ciphers extra_chain_cert key ssl_timeout ssl_version min_version max_version
      verify_callback verify_depth verify_mode verify_hostname
    ].freeze
    SSL_IVNAMES = SSL_ATTRIBUTES.map { |name| :"@#{name}" }.freeze

    DEFAULTS = {
      open_timeout: 60, read_timeout: 60, write_timeout: 60, continue_timeout: nil, keep_alive_timeout: 2, max_retries: 1,
      close_on_empty_response: false, debug_output: nil, response_body_encoding: false, ignore_eof: true
    }.freeze
    private_constant :DEFAULTS

    class << self
      attr_accessor :default_configuration

      def default_port = http_default_port
      def http_default_port = 80
      def https_default_port = 443
      def socket_type = BufferedIO

      # These date from when the library had two interfaces.
      def version_1_2 = true
      def version_1_2? = true
      def version_1_1? = false
      alias is_version_1_1? version_1_1?
      alias is_version_1_2? version_1_2?

      # `arguments` are those of `new`, and then perhaps a Hash of attributes.
      def start(address, *arguments, &block)
        options = arguments.last.respond_to?(:to_hash) ? arguments.pop.to_hash : {}
        port, *proxy = arguments
        http = new(address, port || (https_default_port if options[:use_ssl]), *proxy)
        options = { verify_mode: OpenSSL::SSL::VERIFY_PEER, **options } if options[:use_ssl]
        options.each { |name, value| http.public_send(:"#{name}=", value) if http.respond_to?(:"#{name}=") }
        http.start(&block)
      end
    end

    attr_reader :address, :port, :read_timeout, :write_timeout, :continue_timeout, :max_retries, :response_body_encoding
    attr_accessor :local_host, :local_port, :open_timeout, :keep_alive_timeout, :close_on_empty_response, :ignore_eof,
                  *SSL_ATTRIBUTES

    def initialize(address, port = nil)
      super()
      @address = address
      @port = port || HTTP.default_port
      @started = @use_ssl = @proxy_from_env = false
      @socket = @last_communicated = @ipaddr = nil
      @curr_http_version = HTTPVersion
      settings = DEFAULTS.merge(self.class.default_configuration || {})
      @open_timeout, @read_timeout, @write_timeout, @continue_timeout, @keep_alive_timeout, @max_retries,
        @close_on_empty_response, @debug_output, @response_body_encoding, @ignore_eof = settings.values
    end

    def inspect = "#<#{self.class} #{@address}:#{@port} open=#{started?}>"
    def started? = @started
    alias active? started?
    def use_ssl? = @use_ssl
    def peer_cert = (@socket.io.peer_cert if use_ssl? && @socket)
    def ipaddr = started? ? @socket.io.to_io.peeraddr[3] : @ipaddr

    def ipaddr=(address)
      raise IOError, "ipaddr value changed, but session already started" if started?

      @ipaddr = address
    end

    def use_ssl=(flag)
      raise IOError, "use_ssl value changed, but session already started" if started? && @use_ssl != !!flag

      @use_ssl = !!flag
    end

    def read_timeout=(seconds)
      @socket&.read_timeout = seconds
      @read_timeout = seconds
    end

    def write_timeout=(seconds)
      @socket&.write_timeout = seconds
      @write_timeout = seconds
    end

    def continue_timeout=(seconds)
      @socket&.continue_timeout = seconds
      @continue_timeout = seconds
    end

    def max_retries=(count)
      raise ArgumentError, "max_retries should be non-negative integer number" if count.to_int.negative?

      @max_retries = count.to_int
    end

    # An Encoding or its name, true to detect one, or false to leave bodies as bytes.
    def response_body_encoding=(encoding)
      @response_body_encoding = encoding.is_a?(String) ? Encoding.find(encoding) : encoding
    end

    def set_debug_output(output)
      warn "Net::HTTP#set_debug_output called after HTTP started", uplevel: 1 if started?
      @debug_output = output
    end

    def start
      raise IOError, "HTTP session already opened" if @started
      return tap { do_start } unless block_given?

      begin
        do_start
        yield self
      ensure
        do_finish
      end
    end

    def finish = started? ? do_finish : raise(IOError, "HTTP session not yet started")

    private

    def do_start
      connect
      @started = true
    end

    def do_finish
      @started = false
      @socket&.close
      @socket = nil
    end

    def debug(line) = @debug_output&.<<("#{line}\n")
    alias D debug
  end

  HTTPSession = HTTP
end

require "net/http/exceptions"
require "net/http/messages"
require "net/http/proxy"
require "net/http/connection"
require "net/http/exchange"
require "net/http/verbs"
