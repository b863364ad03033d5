# frozen_string_literal: true

module JSON
  module Ext
    module Generator
      # How to write JSON. The native generator reads these variables, and gives `depth` to each `to_json`.
      class State
        SETTINGS = %i[
          indent space space_before object_nl array_nl as_json allow_nan ascii_only max_nesting script_safe strict depth
          buffer_initial_length
        ].freeze
        private_constant :SETTINGS

        def self.from_state(options) = options.is_a?(State) ? options : new(options.is_a?(::Hash) ? options : nil)

        def self.generate(object, options, port) = new(options).generate(object, port)

        def initialize(options = nil)
          @indent = @space = @space_before = @object_nl = @array_nl = ""
          @as_json = @allow_nan = @ascii_only = @script_safe = @strict = @is_changed = false
          @max_nesting = 100
          @depth = 0
          @buffer_initial_length = 1024
          configure(options) if options
        end

        attr_reader(*SETTINGS)
        alias allow_nan? allow_nan
        alias ascii_only? ascii_only
        alias script_safe? script_safe
        alias strict? strict
        alias escape_slash script_safe
        alias escape_slash? script_safe

        (SETTINGS + [:escape_slash]).each { |name| define_method(:"#{name}=") { |value| change(name, value) } }

        # Options that mean nothing here are passed over.
        def configure(options)
          Primitive.check_frozen(self)
          Primitive::JSON.options_from(options).each { |name, value| change(name, value) }
          self
        end
        alias merge configure

        def [](name)
          Primitive::JSON.deprecate("JSON::State#[]")
          respond_to?(name) ? __send__(name) : @extras&.[](name.to_sym)
        end

        def []=(name, value)
          Primitive::JSON.deprecate("JSON::State#[]=")
          respond_to?(:"#{name}=") ? __send__(:"#{name}=", value) : (@extras = { **@extras, name.to_sym => value })
        end

        def to_h
          settings = SETTINGS.to_h { |name| [name, __send__(name)] }
          settings[:allow_duplicate_key] = @allow_duplicate_key unless @allow_duplicate_key.nil?
          settings.update(@extras || {})
        end
        alias to_hash to_h

        def check_circular? = @max_nesting != 0

        def generate(object, port = nil)
          json = Primitive::JSON.write(object, self, false)
          port&.write(json)
          port || json
        end

        helper def change(name, value)
          Primitive.check_frozen(self)
          @is_changed = true
          case name
          when :indent then @indent = spacing(value)
          when :space then @space = spacing(value)
          when :space_before then @space_before = spacing(value)
          when :object_nl then @object_nl = spacing(value)
          when :array_nl then @array_nl = spacing(value)
          when :max_nesting then @max_nesting = value ? Primitive.to_long(value) : 0
          when :depth then @depth = value ? Primitive.to_long(value) : 0
          when :allow_nan then @allow_nan = !!value
          when :ascii_only then @ascii_only = !!value
          when :script_safe, :escape_slash then @script_safe = !!value
          when :strict then @strict = !!value
          when :allow_duplicate_key then @allow_duplicate_key = value.nil? ? nil : !!value
          when :as_json then @as_json = value ? Primitive.convert(value, Proc, :to_proc) : false
          when :buffer_initial_length then @buffer_initial_length = value if value && Primitive.to_long(value) > 0
          end
        end

        helper def spacing(text)
          return "" unless text
          raise TypeError, "wrong argument type #{text.class} (expected String)" unless text.is_a?(::String)

          text.frozen? ? text : text.dup.freeze
        end
      end

      # `to_json`, in a module for each class that JSON has a form for, and one for everything else.
      module GeneratorMethods
        module Object
          def to_json(state = nil, *) = Primitive::JSON.write(to_s, state && State.from_state(state), true)
        end
        ::Object.include(Object)

        builtin = Module.new do
          def to_json(state = nil, *) = Primitive::JSON.write(self, state && State.from_state(state), true)
        end
        [Hash, Array, String, Integer, Float, TrueClass, FalseClass, NilClass].each do |type|
          methods = const_set(type.name, Module.new)
          methods.define_method(:to_json, builtin.instance_method(:to_json))
          type.include(methods)
        end
      end
    end
  end
end

module Primitive::JSON
  def self.options_from(object)
    return object if object.is_a?(Hash)
    return object.to_hash if object.respond_to?(:to_hash)
    return object.to_h if object.respond_to?(:to_h)

    raise TypeError, "can't convert #{object.class} into Hash"
  end

  def self.deprecate(name, replacement = nil)
    Primitive.warn_deprecated("#{name} is deprecated and will be removed in json 3.0.0#{", just use #{replacement}" if replacement}")
  end

  # For a Hash whose keys are of several classes, so that two may be written alike.
  def self.check_keys(hash, state)
    is_refused = state&.instance_variable_get(:@allow_duplicate_key) == false
    return unless is_refused || Warning[:deprecated]

    name, = hash.keys.map(&:to_s).tally.find { |_, count| count > 1 }
    return unless name

    problem = "detected duplicate key #{name.inspect} in #{hash.inspect}"
    raise ::JSON::GeneratorError, problem if is_refused

    Primitive.warn_deprecated("#{problem}.\nThis will raise an error in json 3.0 unless enabled via `allow_duplicate_key: true`")
  end

  # For a String that is neither ASCII nor valid UTF-8.
  def self.to_utf8(string)
    if string.encoding == Encoding::BINARY && (text = String.new(string, encoding: Encoding::UTF_8)).valid_encoding?
      Primitive.warn_here("JSON.generate: UTF-8 string passed as BINARY, this will raise an encoding error in json 3.0")
      return text
    end
    raise ::JSON::GeneratorError.new("source sequence is illegal/malformed utf-8", string) if string.encoding == Encoding::UTF_8

    string.encode(Encoding::UTF_8)
  rescue EncodingError => e
    raise ::JSON::GeneratorError.new(e.message, string)
  end
end
