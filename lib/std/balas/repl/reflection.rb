module Balas
  class REPL
    # Questions about any object, even a BasicObject, that run none of its own methods.
    module Reflection
      module_function

      #: (untyped, Symbol, *untyped) -> untyped
      def ask(object, name, *) = Kernel.instance_method(name).bind_call(object, *)

      #: (Module, Symbol, *untyped) -> untyped
      def ask_module(mod, name, *) = Module.instance_method(name).bind_call(mod, *)

      #: (untyped) -> Class
      def class_of(object) = ask(object, :class)

      # Where the object's methods are looked up first. It makes no singleton class that is not there already.
      #: (untyped) -> Class
      def dispatch_class(object)
        has_own = Module === object || !ask(object, :singleton_methods).empty?
        has_own ? ask(object, :singleton_class) : class_of(object)
      end

      #: (untyped, String) -> bool
      def method?(object, name) = method_in?(dispatch_class(object), name)

      #: (Module, String) -> bool
      def method_in?(mod, name) = %i[method_defined? private_method_defined?].any? { |test| ask_module(mod, test, name) }

      # Text that can be joined to any other and shown, whatever its encoding or its bytes.
      #: (String) -> String
      def readable(text)
        text.encode(Encoding::UTF_8, invalid: :replace, undef: :replace).scrub
      rescue EncodingError
        text.dump
      end

      # What `inspect` would say if the object didn't override it, without its variables.
      #: (untyped) -> String
      def address_form(object) = ask(object, :to_s)
    end
  end
end
