module Psych
  # Turns names in a document into classes and Symbols. Everything that `safe_load` refuses is refused here.
  class ClassLoader
    def load(name) = name.nil? || name.empty? ? nil : find(name)

    def symbolize(name)
      symbol
      name.to_sym
    end

    def big_decimal = find("BigDecimal") { require "bigdecimal" }
    def complex = find("Complex")
    def data = find("Data")
    def date = find("Date")
    def date_time = find("DateTime")
    def exception = find("Exception")
    def object = find("Object")
    def psych_omap = find("Psych::Omap")
    def psych_set = find("Psych::Set")
    def range = find("Range")
    def rational = find("Rational")
    def regexp = find("Regexp")
    def struct = find("Struct")
    def symbol = find("Symbol")

    private

    def find(name)
      yield if block_given?
      (@found ||= {})[name] ||= resolve(name)
    end

    # Old documents leave `Struct::` off the names that `Struct.new` gives.
    def resolve(name)
      constant_at(::Object, name) || constant_at(::Struct, name) or raise ArgumentError, "undefined class/module #{name}"
    end

    helper def constant_at(root, path)
      path.split("::", -1).inject(root) do |scope, name|
        found = Primitive::YAML.own_constant(scope, name) or return nil
        ::Module === found ? found : raise(TypeError, "#{path} does not refer to class/module")
      end
    end

    class Restricted < ClassLoader
      # Both are lists of Strings. With no `symbols`, any Symbol is allowed if the class is.
      def initialize(classes, symbols)
        super()
        @classes = classes
        @symbols = symbols
      end

      def symbolize(name)
        @symbols.empty? || @symbols.include?(name) ? super : raise(DisallowedClass.new("load", "Symbol"))
      end

      private

      def find(name) = @classes.include?(name) ? super : raise(DisallowedClass.new("load", name))
    end
  end
end
