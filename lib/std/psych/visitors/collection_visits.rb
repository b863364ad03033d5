module Psych
  module Visitors
    # The part of YAMLTree that writes objects as sequences and mappings.
    module CollectionVisits
      def visit_Array(array)
        return visit_Enumerator(array) if array.instance_of?(::Array)

        tag = class_tag("array", array.class)
        return sequence(array, tag) { array.each { |element| accept(element) } } if array.instance_variables.empty?

        mapping(array, tag) do
          field("internal", ::Array.new(array))
          field("ivars", variables_of(array))
        end
      end

      def visit_Enumerator(elements) = sequence(elements) { elements.each { |element| accept(element) } }

      def visit_Hash(hash)
        return write_hash(hash, nil) if hash.instance_of?(::Hash)
        return write_hash(hash, class_tag("hash", hash.class)) if hash.instance_variables.empty?

        mapping(hash, class_tag("hash-with-ivars", hash.class)) do
          field("ivars", variables_of(hash))
          word("elements")
          mapping(nil) { write_pairs(hash) }
        end
      end

      def visit_Psych_Set(set) = write_hash(set, "!set")

      def visit_Psych_Omap(omap) = sequence(omap, "tag:yaml.org,2002:omap") { omap.each { |key, value| visit_Hash(key => value) } }

      def visit_Object(object) = mapping(object, object_tag(object.class)) { dump_ivars(object) }
      alias visit_Delegator visit_Object

      def visit_BasicObject(object)
        tag = Psych.dump_tags[object.class] || class_tag("marshalable", object.class.name)
        mapping(object, tag) { write_pairs(object.marshal_dump) }
      end

      def visit_Struct(struct)
        mapping(struct, class_tag("struct", struct.class.name)) do
          struct.class.members.each { |name| field(name.to_s, struct[name]) }
          dump_ivars(struct)
        end
      end

      def visit_Data(data)
        members = ::Data.instance_method(:to_h).bind_call(data)
        return write_fields(data, class_tag("data", data.class.name), members) if data.instance_variables.empty?

        mapping(data, class_tag("data-with-ivars", data.class.name)) do
          word("members")
          write_fields(nil, nil, members)
          field("ivars", variables_of(data).transform_keys(&:to_s))
        end
      end

      # A subclass's `message` may add to the one that it was given, and would do so again once loaded.
      def visit_Exception(error) = write_exception(error, ::Exception.instance_method(:to_s).bind_call(error))

      def visit_NameError(error) = write_exception(error, error.message)

      def visit_Range(range) = write_fields(range, "!ruby/range", { begin: range.begin, end: range.end, excl: range.exclude_end? })

      def visit_Rational(number)
        write_fields(number, "!ruby/object:Rational", { denominator: number.denominator, numerator: number.numerator })
      end

      def visit_Complex(number) = write_fields(number, "!ruby/object:Complex", { real: number.real, image: number.imag })

      helper def write_hash(hash, tag) = mapping(hash, tag) { write_pairs(hash, @options[:stringify_names]) }

      helper def write_fields(object, tag, fields) = mapping(object, tag) { fields.each { |name, value| field(name.to_s, value) } }

      helper def write_exception(error, message)
        mapping(error, class_tag("exception", error.class.name)) do
          field("message", message)
          field("backtrace", error.backtrace)
          dump_ivars(error)
        end
      end

      helper def variables_of(object) = object.instance_variables.to_h { |name| [name, object.instance_variable_get(name)] }
    end
    private_constant :CollectionVisits
  end
end
