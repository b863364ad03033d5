module Balas
  class REPL
    # Lists the names that could finish a word. It looks values up, and never calls the program's methods.
    class Completion
      KEYWORDS = %w[alias and begin break case class def defined? do else elsif end ensure false for if in module next
                    nil not or redo rescue retry return self super then true undef unless until when while yield].freeze
      # Whose methods are offered for a receiver that could be anything.
      EVERYDAY_CLASSES = [String, Array, Hash, Integer, Float, Symbol].freeze

      #: (Binding) -> void
      def initialize(binding)
        @binding = binding
      end

      # Each of `calls` has a call's name, arguments and block: see src/repl/completion.rs.
      #: (String, String, String, Array[[String, String, String]]) -> Array[String]
      def candidates(topic, subject, prefix, calls)
        found =
          case topic
          when "paths" then paths(subject, prefix)
          when "names" then words(names)
          when "members" then words(members(subject))
          else words(methods_after(topic, subject, calls, prefix))
          end
        found.select { |name| name.start_with?(prefix) }.uniq.sort
      end

      private

      #: (Array[String | Symbol]) -> Array[String]
      def words(names) = names.map(&:to_s).grep(/\A[[:alpha:]_@$]/)

      #: () -> Array[String | Symbol]
      def names
        receiver = @binding.receiver
        methods = %i[methods private_methods instance_variables].flat_map { |list| Reflection.ask(receiver, list) }
        constants = constant_scopes.flat_map { |scope| Reflection.ask_module(scope, :constants) }
        @binding.local_variables + methods + constants + global_variables + KEYWORDS + Commands::SUMMARIES.keys
      end

      #: (String, String, Array[[String, String, String]], String) -> Array[Symbol]
      def methods_after(topic, subject, calls, prefix)
        require "balas/repl/guess"
        first = topic == "methods_of" ? guess_at_name(subject) : Guess.named(subject)
        last = calls.reduce(first) { |guess, call| guess&.after(*call) }
        return Reflection.ask_module(last.owner, :public_instance_methods) if last

        prefix.empty? ? [] : EVERYDAY_CLASSES.flat_map(&:public_instance_methods)
      end

      #: (String) -> Guess?
      def guess_at_name(name)
        found = look_up(name)
        found.empty? ? Guess.of(@binding.receiver).after(name, "", "") : Guess.of(found.first)
      end

      #: (String) -> Array[Symbol]
      def members(name)
        look_up(name).grep(Module).flat_map do |mod|
          Reflection.ask_module(mod, :constants) + Reflection.ask(mod, :singleton_methods)
        end
      end

      #: (String, String) -> Array[String]
      def paths(function, prefix)
        folder = prefix[%r{\A.*/}].to_s
        roots = function == "require" && !prefix.start_with?(".", "/") ? $LOAD_PATH.grep(String) : ["."]
        found = roots.flat_map { |root| entries(File.expand_path(folder, root)) }.map { |name| folder + name }
        found += Primitive::Repl.standard_features.map { |name| name[%r{\A.{#{folder.size}}[^/]*/?}] }.compact if function == "require"
        function == "load" ? found : found.map { |name| name.delete_suffix(".rb") }
      end

      #: (String) -> Array[String]
      def entries(folder)
        Dir.children(folder).filter_map do |name|
          File.directory?(File.join(folder, name)) ? "#{name}/" : name[/.+\.rb\z/]
        end
      rescue SystemCallError
        []
      end

      # The value of a variable or a constant, alone in an Array, or no value.
      #: (String) -> Array[untyped]
      def look_up(name)
        case name
        when /\A(::)?[[:upper:]]/ then constant(name)
        when /\A[@$]/, "self", "nil", "true", "false" then [@binding.eval(name)]
        else @binding.local_variable_defined?(name) ? [@binding.local_variable_get(name)] : []
        end
      end

      #: (String) -> Array[untyped]
      def constant(path)
        path.delete_prefix("::").split("::").reduce(constant_scopes) do |scopes, name|
          scope = scopes.grep(Module).find { |mod| Reflection.ask_module(mod, :const_defined?, name) }
          return [] if scope.nil? || Reflection.ask_module(scope, :autoload?, name)

          [Reflection.ask_module(scope, :const_get, name)]
        end
      end

      #: () -> Array[Module]
      def constant_scopes = @binding.eval("::Module.nesting") + [Object]
    end
  end
end
