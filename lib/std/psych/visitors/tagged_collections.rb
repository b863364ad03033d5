module Psych
  module Visitors
    # The part of ToRuby that reads sequences and mappings with tags. A tag that it doesn't know is ignored.
    # An object is registered before its contents are read wherever it can be, since they may refer to it.
    module TaggedCollections
      helper def tagged_sequence(node)
        kind, name = kind_and_class(node)
        return fill_array((kind == "array" && resolve_class(name)&.allocate) || [], node) unless kind == "omap"

        node.children.each_with_object(register(node, Omap.new)) do |pair, omap|
          raise Psych::Exception, "an ordered map holds pairs, at line #{pair.start_line.to_i + 1}" unless pair.children&.any?

          omap[accept(pair.children.first)] = accept(pair.children.last)
        end
      end

      helper def tagged_mapping(node)
        kind, name = kind_and_class(node)
        case kind
        when "object" then revive_object(name, node)
        when "struct" then revive_struct(resolve_class(name), node)
        when "data", "data-with-ivars" then revive_data(resolve_class(name), node, kind != "data")
        when "exception" then revive_exception(resolve_class(name) || class_loader.exception, node)
        when "string" then revive_string(resolve_class(name) || ::String, node)
        when "array" then revive_array(resolve_class(name) || ::Array, node)
        when "hash" then revive_hash_subclass(resolve_class(name) || ::Hash, node)
        when "hash-with-ivars" then revive_hash_with_variables(resolve_class(name) || ::Hash, node)
        when "marshalable" then revive_marshalable(resolve_class(name) || class_loader.object, node)
        when "range" then register(node, class_loader.range.new(*fields_of(node).values_at("begin", "end", "excl")))
        when "set" then fill_hash(class_loader.psych_set.new, node)
        when "omap" then fill_hash(class_loader.psych_omap.new, node)
        else fill_hash({}, node)
        end
      end

      helper def fields_of(node) = revive_hash({}, node, true)

      helper def assign_variables(object, variables)
        Primitive.to_hash(variables || {}).each { |name, value| object.instance_variable_set(name, value) }
      end

      helper def revive_object(name, node)
        type = resolve_class(name) || class_loader.object
        case name
        when "Complex" then register(node, Complex(*fields_of(node).values_at("real", "image")))
        when "Rational" then register(node, Rational(*fields_of(node).values_at("numerator", "denominator")))
        when "Hash" then fill_hash({}, node)
        else revive(type, node)
        end
      end

      helper def revive_struct(type, node)
        struct = type && register(node, type.allocate)
        type ||= class_loader.struct
        fields = fields_of(node).transform_keys { |name| class_loader.symbolize(name.to_s) }
        return register(node, type.new(*fields.keys).new(*fields.values)) unless struct

        members, others = fields.partition { |name, _| type.members.include?(name) }
        members.each { |name, value| struct.__send__(:"#{name}=", value) }
        init_with(struct, others.to_h.transform_keys { |name| name.name.delete_prefix("@") }, node)
      end

      helper def revive_data(type, node, has_variables)
        data = type && register(node, type.allocate)
        type ||= class_loader.data
        fields = fields_of(node)
        members = Primitive.to_hash(has_variables ? fields["members"] : fields).transform_keys { |name| class_loader.symbolize(name.to_s) }
        data ||= register(node, type.define(*members.keys).allocate)
        assign_variables(data, fields["ivars"]) if has_variables
        ::Data.instance_method(:initialize).bind_call(data, **members)
        data
      end

      helper def revive_exception(type, node)
        exception = register(node, type.allocate)
        fields = fields_of(node)
        ::Exception.instance_method(:initialize).bind_call(exception, fields.delete("message"))
        exception.set_backtrace(fields.delete("backtrace"))
        init_with(exception, fields, node)
      end

      helper def revive_string(type, node)
        string = register(node, type.allocate)
        fields = fields_of(node)
        string.replace(fields.delete("str") || "")
        init_with(string, fields.transform_keys { |name| name.to_s.delete_prefix("@") }, node)
      end

      helper def revive_array(type, node)
        array = register(node, type.allocate)
        elements, variables = fields_of(node).values_at("internal", "ivars")
        assign_variables(array, variables)
        array.replace(elements)
      end

      helper def revive_hash_subclass(type, node)
        hash = type.allocate
        hash.respond_to?(:init_with) ? init_with(register(node, hash), revive_hash({}, node), node) : fill_hash(hash, node)
      end

      # Its `[]=` may need its variables, which are written first.
      helper def revive_hash_with_variables(type, node)
        hash = register(node, type.allocate)
        node.children.each_slice(2) do |key, contents|
          case accept(key)
          when "ivars" then assign_variables(hash, accept(contents))
          when "elements" then contents.mapping? ? revive_hash(hash, contents) : hash.merge!(accept(contents))
          end
        end
        hash
      end

      helper def revive_marshalable(type, node)
        object = register(node, type.allocate)
        return init_with(object, fields_of(node), node) if object.respond_to?(:init_with)
        raise ArgumentError, "Cannot deserialize #{type}" unless object.respond_to?(:marshal_load)

        object.marshal_load(fields_of(node))
        object
      end
    end
    private_constant :TaggedCollections
  end
end
