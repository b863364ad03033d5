module JSON
  # How to write JSON. The native generator reads these variables, and gives `depth` to each `to_json`.
  class State
    DEFAULTS = {
      indent: "", space: "", space_before: "", object_nl: "", array_nl: "",
      allow_nan: false, ascii_only: false, max_nesting: 100, script_safe: false, strict: false, depth: 0
    }.each_value(&:freeze).freeze
    private_constant :DEFAULTS

    DEFAULTS.each_key { |name| attr_accessor name }
    alias allow_nan? allow_nan
    alias ascii_only? ascii_only
    alias script_safe? script_safe
    alias strict? strict
    alias escape_slash= script_safe=

    def self.from_state(options) = options.is_a?(State) ? options : new(options.is_a?(Hash) ? options : nil)

    def self.generate(object, options, port) = new(options).generate(object, port)

    def initialize(options = nil)
      @indent = @space = @space_before = @object_nl = @array_nl = DEFAULTS[:indent]
      @allow_nan = @ascii_only = @script_safe = @strict = false
      @max_nesting = DEFAULTS[:max_nesting]
      @depth = 0
      configure(options) if options
    end

    def configure(options)
      options.to_h.each { |name, value| self[name] = value }
      @max_nesting ||= 0
      self
    end
    alias merge configure

    def [](name) = respond_to?(name) ? public_send(name) : @extras&.[](name.to_sym)

    def []=(name, value)
      respond_to?(:"#{name}=") ? public_send(:"#{name}=", value) : (@extras ||= {})[name.to_sym] = value
    end

    def to_h = DEFAULTS.to_h { |name, _| [name, self[name]] }.merge(@extras || {})
    alias to_hash to_h

    def check_circular? = max_nesting != 0

    def generate(object, port = nil)
      json = Primitive::JSON.generate_json(object, self, false)
      port&.write(json)
      port || json
    end
  end
end
