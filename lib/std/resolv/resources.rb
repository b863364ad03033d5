# frozen_string_literal: true

class Resolv
  class DNS
    # Anything that can be asked for. Its class has a TypeValue and a ClassValue.
    class Query; end

    # The data of a record. Each type lists its fields, with the way that each is written in a message.
    class Resource < Query
      ClassValue = nil
      FIELDS = {}.freeze

      class << self
        #: (Integer, Integer) -> Class
        def get_class(type_value, class_value)
          known = INTERNET_TYPES[type_value] if class_value == IN::ClassValue
          known || Generic.create(type_value, class_value)
        end

        helper def define_type(type_value, **fields)
          const_set(:TypeValue, type_value)
          const_set(:FIELDS, fields.freeze)
          attr_reader(*fields.keys)
        end
      end

      attr_reader :ttl #: Integer?

      #: (*untyped) -> void
      def initialize(*values)
        super()
        names = self.class::FIELDS.keys
        raise ArgumentError, "wrong number of arguments (given #{values.size}, expected #{names.size})" if values.size != names.size

        names.zip(values) { |name, value| instance_variable_set(:"@#{name}", value) }
      end

      def ==(other) = other.instance_of?(self.class) && field_values == other.field_values #: bool
      alias eql? ==
      def hash = field_values.hash #: Integer

      helper def field_values = self.class::FIELDS.keys.map { |name| public_send(name) }
      helper def expire_after(seconds) = @ttl = seconds

      # A type that we don't know, whose data is left as bytes.
      class Generic < Resource
        FIELDS = { data: :rest }.freeze
        TYPES = ObjectSpace::WeakMap.new
        private_constant :TYPES

        attr_reader :data #: String

        #: (Integer, Integer) -> Class
        def self.create(type_value, class_value)
          TYPES[(type_value << 16) | class_value] ||= Class.new(Generic).tap do |type|
            type.const_set(:TypeValue, type_value)
            type.const_set(:ClassValue, class_value)
          end
        end
      end

      class DomainName < Resource; end
      class NS < DomainName; define_type 2, name: :name; end
      class CNAME < DomainName; define_type 5, name: :name; end
      class PTR < DomainName; define_type 12, name: :name; end
      class HINFO < Resource; define_type 13, cpu: :string, os: :string; end
      class MINFO < Resource; define_type 14, rmailbx: :name, emailbx: :name; end
      class MX < Resource; define_type 15, preference: :short, exchange: :name; end

      class SOA < Resource
        define_type 6, mname: :name, rname: :name, serial: :long, refresh: :long, retry: :long, expire: :long, minimum: :long
      end

      class TXT < Resource
        define_type 16, strings: :strings

        def initialize(first, *others) = super([*first, *others]) #: void
        def data = strings.join #: String
      end

      class CAA < Resource
        define_type 257, flags: :byte, tag: :string, value: :rest

        def critical? = flags.anybits?(0x80) #: bool
      end

      class ANY < Query
        TypeValue = 255
      end

      # The Internet's class of records.
      module IN
        ClassValue = 1

        class A < Resource
          define_type 1, address: :ipv4

          def initialize(address) = super(IPv4.create(address)) #: void
        end

        class AAAA < Resource
          define_type 28, address: :ipv6

          def initialize(address) = super(IPv6.create(address)) #: void
        end

        class WKS < Resource
          define_type 11, address: :ipv4, protocol: :byte, bitmap: :rest

          def initialize(address, protocol, bitmap) = super(IPv4.create(address), protocol, bitmap) #: void
        end

        class SRV < Resource
          define_type 33, priority: :short, weight: :short, port: :short, target: :name

          def initialize(priority, weight, port, target) = super(priority, weight, port, Name.create(target)) #: void
        end

        %i[NS CNAME SOA PTR HINFO MINFO MX TXT CAA ANY].each { |name| const_set(name, Class.new(Resource.const_get(name))) }
      end

      INTERNET_TYPES = IN.constants.map { |name| IN.const_get(name) }.grep(Class).to_h { |type| [type::TypeValue, type] }.freeze
      INTERNET_TYPES.each_value { |type| type.const_set(:ClassValue, IN::ClassValue) }
      private_constant :INTERNET_TYPES
    end
  end
end
