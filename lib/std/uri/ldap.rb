# frozen_string_literal: true

require "uri"

module URI
  # RFC 2255: ldap://host/dn?attributes?scope?filter?extensions
  class LDAP < Generic
    DEFAULT_PORT = 389
    COMPONENT = %i[scheme host port dn attributes scope filter extensions].freeze
    SCOPE = [SCOPE_ONE = "one", SCOPE_SUB = "sub", SCOPE_BASE = "base"].freeze
    QUERY_FIELDS = %i[attributes scope filter extensions].freeze
    private_constant :QUERY_FIELDS

    def self.build(parts)
      parts = Util.make_components_hash(self, parts)
      parts[:path] = parts[:dn] if parts[:dn]
      parts[:query] = parts.values_at(*QUERY_FIELDS).join("?").sub(/\?+\z/, "")
      super(parts)
    end

    def initialize(*)
      super
      raise InvalidURIError, "bad LDAP URL" if @fragment || !@path
    end

    def hierarchical? = false

    def dn = @path[1..]
    protected def set_dn(name) = @path = "/#{name}"

    def dn=(name)
      set_dn(name)
    end

    QUERY_FIELDS.each_with_index do |name, index|
      define_method(name) { query_fields[index] }
      define_method(:"#{name}=") { |value| __send__(:"set_#{name}", value) }
      protected(define_method(:"set_#{name}") { |value| write_query_field(index, value) })
    end

    private

    def query_fields = @query.to_s.split("?").map { |field| field unless field.empty? }

    def write_query_field(index, value)
      fields = query_fields
      fields[index] = value
      @query = fields.join("?").sub(/\?+\z/, "")
    end
  end

  class LDAPS < LDAP
    DEFAULT_PORT = 636
  end

  register_scheme "LDAP", LDAP
  register_scheme "LDAPS", LDAPS
end
