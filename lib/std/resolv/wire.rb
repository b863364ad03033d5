# frozen_string_literal: true

class Resolv
  class DNS
    # The fields of a message as bytes (RFC 1035, section 4).
    module Wire
      NUMBERS = { byte: ["C", 1], short: ["n", 2], long: ["N", 4] }.freeze
      LONGEST_LABEL = 63
      LONGEST_NAME = 255
      POINTER = 0xC0

      class << self
        #: (Symbol, untyped) -> String
        def encode(kind, value)
          case kind
          when :name then encode_name(Name.create(value))
          when :string then counted(value, 255)
          when :strings then value.map { |string| counted(string, 255) }.join
          when :ipv4, :ipv6 then value.address
          when :rest then value.b
          else [value].pack(NUMBERS.fetch(kind).first)
          end
        end

        private

        def encode_name(name)
          bytes = [*name.to_a.map { |label| counted(label.to_s, LONGEST_LABEL) }, "\0"].join
          bytes.bytesize <= LONGEST_NAME ? bytes : raise(EncodeError, "name is over #{LONGEST_NAME} bytes")
        end

        def counted(text, most)
          raise EncodeError, "#{text.inspect} is over #{most} bytes" if text.bytesize > most

          [text.bytesize, text].pack("Ca*")
        end
      end

      class Reader
        #: (String, ?Integer) -> void
        def initialize(message, position = 0)
          @message = message
          @position = position
          @limit = message.bytesize
        end

        #: (Symbol) -> untyped
        def read(kind)
          case kind
          when :name then read_name
          when :string then take(read(:byte))
          when :strings then [].tap { |strings| strings << read(:string) while @position < @limit }
          when :ipv4 then IPv4.new(take(4))
          when :ipv6 then IPv6.new(take(16))
          when :rest then take(@limit - @position)
          else NUMBERS.fetch(kind).then { |directive, size| take(size).unpack1(directive) }
          end
        end

        # Reads a length, and has the block read exactly that much.
        #: [T] () { () -> T } -> T
        def sized
          size = read(:short)
          raise DecodeError, "limit exceeded" if @position + size > @limit

          @limit = @position + size
          yield.tap { raise DecodeError, "junk exists" if @position < @limit }
        ensure
          @limit = @message.bytesize
        end

        protected

        # Adds labels to the list up to the name's end, or up to a pointer, whose target it returns.
        def read_labels(labels)
          start = @position
          until (size = read(:byte)).zero?
            if size >= POINTER
              target = ((size - POINTER) << 8) | read(:byte)
              return target < start ? target : raise(DecodeError, "non-backward name pointer")
            end
            raise DecodeError, "unknown kind of label" if size > LONGEST_LABEL

            labels << take(size)
            raise DecodeError, "name label data exceed 255 octets" if labels.sum(labels.size + 1, &:bytesize) > LONGEST_NAME
          end
        end

        private

        # No name has more labels than bytes, so none needs more pointers either.
        def read_name
          labels = []
          reader = self
          LONGEST_NAME.times do
            target = reader.read_labels(labels) or return Name.new(labels)
            reader = Reader.new(@message, target)
          end
          raise DecodeError, "too many name pointers"
        end

        def take(size)
          raise DecodeError, "limit exceeded" if @position + size > @limit

          @position += size
          @message.byteslice(@position - size, size)
        end
      end
    end
    private_constant :Wire
  end
end
