# native: true
# frozen_string_literal: true

# The subject or the issuer of a certificate.
class OpenSSL::X509::Name
  include Comparable

  COMPAT = 0
  RFC2253 = 0x1110317
  ONELINE = 0x82031F

  SHORT_NAMES = {
    "2.5.4.3" => "CN", "2.5.4.4" => "SN", "2.5.4.5" => "serialNumber", "2.5.4.6" => "C", "2.5.4.7" => "L", "2.5.4.8" => "ST",
    "2.5.4.9" => "street", "2.5.4.10" => "O", "2.5.4.11" => "OU", "2.5.4.12" => "title", "2.5.4.42" => "GN",
    "0.9.2342.19200300.100.1.1" => "UID", "0.9.2342.19200300.100.1.25" => "DC", "1.2.840.113549.1.9.1" => "emailAddress"
  }.freeze
  UTF8_STRING = 12
  private_constant :SHORT_NAMES, :UTF8_STRING

  # Each entry is a name or an OID, a value, and perhaps the value's ASN.1 tag.
  def initialize(entries = [])
    @entries = Primitive.to_ary(entries).map { |name, value, tag| [SHORT_NAMES.fetch(name, name), value.b, tag || UTF8_STRING] }
  end

  def to_a = @entries.map { it.map(&:dup) }
  def to_utf8 = joined(@entries.reverse, "=", ",").force_encoding(Encoding::UTF_8)

  def to_s(format = nil)
    case format
    when nil then @entries.map { |name, value| "/#{name}=#{value}" }.join.b.gsub(/[^ -~]/n) { "\\x#{it.unpack1("H2").upcase}" }
    when RFC2253 then joined(@entries.reverse, "=", ",")
    when ONELINE then joined(@entries, " = ", ", ")
    when COMPAT then joined(@entries, "=", ", ")
    else Primitive::OpenSSL.out("The name format #{format}")
    end
  end

  def inspect = "#<#{self.class} #{to_utf8}>"
  def <=>(other) = (comparable_form <=> other.comparable_form if OpenSSL::X509::Name === other)
  alias cmp <=>

  def eql?(other) = self == other
  def hash = comparable_form.hash

  Primitive::OpenSSL.lacks_methods(singleton_class, %i[parse parse_openssl parse_rfc2253])
  Primitive::OpenSSL.lacks_methods(self, %i[add_entry to_der])

  helper def comparable_form = @entries.map { |name, value| [name, value.downcase] }
  helper def joined(entries, equals, comma) = entries.map { |name, value| "#{name}#{equals}#{value.gsub(/[,+"\\<>;]/n) { "\\#{it}" }}" }.join(comma)
end
