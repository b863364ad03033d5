# frozen_string_literal: true

class Resolv
  class DNS
    # A query or a reply. A question is `[name, type]`, and a record is `[name, ttl, data]`.
    class Message
      # Each field of the header's second word, with its lowest bit and its mask.
      FLAGS = { qr: [15, 1], opcode: [11, 15], aa: [10, 1], tc: [9, 1], rd: [8, 1], ra: [7, 1], rcode: [0, 15] }.freeze
      SECTIONS = %i[answer authority additional].freeze
      private_constant :FLAGS, :SECTIONS

      class << self
        # Of a truncated message, only the header is read.
        #: (String) -> Message
        def decode(bytes)
          reader = Wire::Reader.new(bytes.b)
          id, flags, questions, *counts = Array.new(6) { reader.read(:short) }
          message = new(id)
          FLAGS.each { |name, (shift, mask)| message.public_send(:"#{name}=", (flags >> shift) & mask) }
          return message if message.tc == 1

          questions.times { message.add_question(reader.read(:name), read_type(reader)) }
          SECTIONS.zip(counts) { |section, count| count.times { message.public_send(section) << read_record(reader) } }
          message
        end

        helper def read_type(reader) = Resource.get_class(reader.read(:short), reader.read(:short))

        helper def read_record(reader)
          name = reader.read(:name)
          type = read_type(reader)
          raise DecodeError, "#{type} is not a kind of record" unless type < Resource

          ttl = reader.read(:long)
          data = reader.sized { type.new(*type::FIELDS.values.map { |kind| reader.read(kind) }) }
          data.expire_after(ttl)
          [name, ttl, data]
        end
      end

      attr_accessor :id, *FLAGS.keys #: Integer
      attr_reader :question, *SECTIONS #: Array[Array[untyped]]

      # The id is random, so that a reply is hard to forge.
      #: (?Integer) -> void
      def initialize(id = Random.urandom(2).unpack1("n"))
        @id = id
        @qr = @opcode = @aa = @tc = @rd = @ra = @rcode = 0
        @question = []
        @answer = []
        @authority = []
        @additional = []
      end

      def add_question(name, type) = question << [Name.create(name), type] #: void
      def each_question = question.each { |name, type| yield name, type } #: void

      SECTIONS.each do |section|
        define_method(:"add_#{section}") { |name, ttl, data| public_send(section) << [Name.create(name), ttl, data] }
        define_method(:"each_#{section}") { |&block| public_send(section).each { |record| block.call(*record) } }
      end

      def each_resource = records.each { |name, ttl, data| yield name, ttl, data } #: void
      def ==(other) = other.is_a?(Message) && contents == other.contents #: bool

      # Names are written in full, without pointers.
      #: () -> String
      def encode
        bytes = [id, flags, question.size, answer.size, authority.size, additional.size].pack("n*")
        each_question { |name, type| bytes << heading(name, type) }
        each_resource do |name, ttl, data|
          fields = data.class::FIELDS.map { |field, kind| Wire.encode(kind, data.public_send(field)) }.join
          bytes << heading(name, data.class) << [ttl, fields.bytesize, fields].pack("Nna*")
        end
        bytes
      end

      helper def records = answer + authority + additional
      helper def contents = [id, flags, question, answer, authority, additional]
      helper def flags = FLAGS.sum { |name, (shift, mask)| (public_send(name) & mask) << shift }
      helper def heading(name, type) = [Wire.encode(:name, name), type::TypeValue, type::ClassValue].pack("a*nn")
    end
  end
end
