# frozen_string_literal: true

module JSON
  module Ext
    # Applies the parsing options that run Ruby code, once the native parser is done. That leaves each object
    # as `{ offset => [key, value, ...] }`, and with `decimal_class` each decimal as a Symbol.
    class Reshaper
      def initialize(source, options, makes_additions)
        @source = source
        @options = options
        @makes_additions = makes_additions
        @on_load, @array_class, @object_class = options.values_at(:on_load, :array_class, :object_class)
        @string_classes = options[:match_string] if makes_additions
      end

      def call(value)
        case value
        when String then finish(string(value))
        when Hash then finish(object(*value.first))
        when Array then finish(array(value))
        when Symbol then finish(decimal(value.name))
        else finish(value)
        end
      end

      private

      def finish(value)
        value.freeze if @options[:freeze]
        @on_load ? @on_load.call(value) : value
      end

      def string(text)
        @string_classes&.each { |pattern, creator| return creator.json_create(text) if creatable?(creator) && pattern.match(text) }
        text
      end

      def array(items)
        items = items.map { |item| call(item) }
        @array_class ? items.each_with_object(@array_class.new) { |item, list| list << item } : items
      end

      def object(offset, members)
        hash = {}
        members.each_slice(2) do |name, item|
          key = finish(name)
          Primitive::JSON.report_duplicate(@source, key, offset, @options) if hash.key?(key)
          hash[key] = call(item)
        end
        built = @object_class ? hash.each_with_object(@object_class.new) { |(key, item), table| table[key] = item } : hash
        @makes_additions ? addition(hash[JSON.create_id], built) : built
      end

      def addition(path, object)
        return object unless path && creatable?(creator = class_at(path))

        if @options[:create_additions].nil?
          Primitive.warn_deprecated("JSON.load implicit support for `create_additions: true` is deprecated and will be removed in 3.0, " \
                                    "use JSON.unsafe_load or explicitly pass `create_additions: true`")
        end
        creator.json_create(object)
      end

      def creatable?(creator) = creator.respond_to?(:json_creatable?) ? creator.json_creatable? : creator.respond_to?(:json_create)

      def class_at(path)
        Object.const_get(path)
      rescue NameError => e
        raise ArgumentError, "can't get const #{path}: #{e.message}"
      end

      def decimal(text)
        decimal_class = @options[:decimal_class]
        maker = %i[try_convert new].find { |name| decimal_class.respond_to?(name) }
        return decimal_class.public_send(maker, text.dup) if maker

        # Such as `BigDecimal("1.5")`: a function named for the class, beside it.
        outer, _, name = decimal_class.name.rpartition("::")
        (outer.empty? ? Kernel : Object.const_get(outer)).__send__(name, text)
      end
    end
  end
end
