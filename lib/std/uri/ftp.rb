# frozen_string_literal: true

require "uri"

module URI
  # RFC 1738. The path is relative to the user's folder, so an absolute one is written with "/%2F".
  class FTP < Generic
    DEFAULT_PORT = 21
    COMPONENT = %i[scheme userinfo host port path typecode].freeze
    TYPECODE = %w[a i d].freeze
    TYPECODE_PREFIX = ";type="

    def self.build(parts)
      parts = Util.make_components_hash(self, parts)
      parts[:path] = "/#{parts[:path]&.sub(%r{\A/}, "%2F")}"
      typecode = parts[:typecode]
      parts[:path] += typecode.size == 1 ? TYPECODE_PREFIX + typecode : typecode if typecode
      super(parts)
    end

    def self.new2(user, password, host, port, path, typecode = nil, _arg_check = true)
      build([user && [user, password].compact.join(":"), host, port, path, typecode])
    end

    attr_reader :typecode

    def initialize(scheme, userinfo, host, port, registry, path, opaque, query, fragment, parser = DEFAULT_PARSER,
                   arg_check = false)
      raise InvalidURIError, "bad FTP URI: #{scheme}:#{opaque}" unless path

      path, marker, typecode = path.delete_prefix("/").sub(/\A%2F/, "/").partition(TYPECODE_PREFIX)
      super(scheme, userinfo, host, port, registry, path, opaque, query, fragment, parser, arg_check)
      return if marker.empty?

      check_typecode(typecode) if arg_check
      set_typecode(typecode)
    end

    def path = @path.delete_prefix("/").sub(/\A%2F/, "/")

    def typecode=(typecode)
      check_typecode(typecode)
      set_typecode(typecode)
    end

    def merge(other)
      merged = super
      merged.set_typecode(nil) if merged.is_a?(FTP) && merged.path != path && to_uri(other).relative?
      merged
    end

    def to_s = @typecode ? super.sub(/(?=[?#]|\z)/) { TYPECODE_PREFIX + @typecode } : super

    protected

    def set_path(path) = super("/#{path.sub(%r{\A/}, "%2F")}")
    def set_typecode(typecode) = @typecode = typecode

    private

    def check_typecode(typecode)
      TYPECODE.include?(typecode) or raise InvalidComponentError, "bad typecode(expected #{TYPECODE.join(", ")}): #{typecode}"
    end
  end

  register_scheme "FTP", FTP
end
