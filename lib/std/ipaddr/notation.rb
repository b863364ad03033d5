# frozen_string_literal: true

class IPAddr
  # Addresses as text, to and from Integers.
  module Notation
    class << self
      def read_ipv4(text)
        invalid(text) unless text.match?(/\A\d+\.\d+\.\d+\.\d+\z/)
        text.split(".").inject(0) do |number, digits|
          octet = digits.to_i
          invalid(text) if octet > 255
          if digits.size > 1 && digits.start_with?("0")
            raise InvalidAddressError, "zero-filled number in IPv4 address is ambiguous: #{text}"
          end

          (number << 8) | octet
        end
      end

      def read_ipv6(text)
        plain = text.sub(/(?<=:)\d+\.[\d.]+\z/) { |tail| read_ipv4(tail).divmod(0x10000).map { _1.to_s(16) }.join(":") }
        left, gap, right = plain.partition("::")
        groups = left.split(":", -1)
        unless gap.empty?
          right = right.split(":", -1)
          groups.concat(["0"] * [8 - groups.size - right.size, 1].max, right)
        end
        invalid(text) unless groups.size == 8 && groups.all?(/\A\h{1,4}\z/)
        groups.map { |group| group.rjust(4, "0") }.join.to_i(16)
      end

      def dotted(number) = "#{number >> 24}.#{(number >> 16) & 255}.#{(number >> 8) & 255}.#{number & 255}"
      def full(number) = number.to_s(16).rjust(32, "0").unpack("a4" * 8).join(":")

      # RFC 5952: the first of the longest runs of zero groups becomes "::".
      def short(number)
        return "::ffff:#{dotted(number & IN4MASK)}" if number >> 32 == 0xffff
        return "::#{dotted(number)}" if number.between?(0x10000, IN4MASK)

        text = ":#{full(number).gsub(/\b0{1,3}/, "")}:"
        run = text.scan(/(?::0){2,}:/).max_by(&:size)
        (run ? text.sub(run, "::") : text).sub(/\A:(?!:)/, "").sub(/(?<!:):\z/, "")
      end

      private

      def invalid(text) = raise(InvalidAddressError, "invalid address: #{text}")
    end
  end
  private_constant :Notation
end
