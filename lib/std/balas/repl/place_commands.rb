module Balas
  class REPL
    # The commands that show or change where entries run. Each is given the text after its name.
    module PlaceCommands
      SURROUNDING_LINES = 4
      LABEL_CHARACTERS = 20

      private

      #: (String) -> void
      def command_whereami(_argument)
        return @printer.note("In #{summary(@binding.receiver)}. `cd ..` goes back.") if @outer_bindings.any?
        return @printer.note("At the top level.") if @binding.equal?(TOPLEVEL_BINDING)

        show_surroundings("")
      end

      #: (?String) -> void
      def show_surroundings(advice = " Type `exit` or Ctrl-D to carry on.")
        path, line = @binding.source_location
        @printer.note "From #{path}:#{line}.#{advice}"
        return unless path && File.file?(path) && File.readable?(path)

        @printer.code(File.read(path).scrub).lines.each.with_index(1) do |text, number|
          next if (number - line).abs > SURROUNDING_LINES

          @printer.line "#{number == line ? "=>" : "  "} #{number.to_s.rjust(4)}: #{text}"
        end
      end

      #: () -> void
      def show_failure
        return greet if @frames.empty?

        show_surroundings(" The script failed here.#{" `up` goes to the caller." if @frames.size > 1}")
      end

      #: (String) -> void
      def command_cd(code)
        case code
        when "", "/" then enter(@outer_bindings.slice!(0..).first || @binding)
        when ".." then enter(@outer_bindings.pop || @binding)
        else
          inner = binding_inside(evaluate(code))
          @outer_bindings << @binding
          enter(inner)
        end
      end

      # It still sees the local variables. In a class or a module, `def` defines an instance method.
      #: (untyped) -> Binding
      def binding_inside(object)
        evaluator = Module === object ? "::Module.instance_method(:module_eval)" : "::BasicObject.instance_method(:instance_eval)"
        opener = evaluate("::Kernel.proc { #{evaluator}.bind_call(self, '::Kernel.binding') }")
        BasicObject.instance_method(:instance_exec).bind_call(object, &opener)
      end

      #: (String) -> void
      def command_up(_argument) = move_to_frame(@depth + 1, "outermost")

      #: (String) -> void
      def command_down(_argument) = move_to_frame(@depth - 1, "innermost")

      #: (Integer, String) -> void
      def move_to_frame(depth, limit)
        return @printer.error("There are frames only after a script has failed under --repl.") if @frames.empty?
        return @printer.error("This is the #{limit} frame that was kept.") unless depth.between?(0, @frames.size - 1)

        @depth = depth
        @outer_bindings.clear
        enter(@frames[depth])
        show_surroundings("")
      end

      #: (Binding) -> void
      def enter(binding)
        @binding = binding
        binding.local_variable_set(:_, nil) unless binding.local_variable_defined?(:_)
      end

      # After `cd`, it names the object.
      #: () -> String
      def prompt = @outer_bindings.empty? ? ">> " : "(#{summary(@binding.receiver)[0, LABEL_CHARACTERS]}) >> "

      #: (untyped) -> String
      def summary(object)
        return Reflection.readable(Reflection.ask_module(object, :to_s)) if Module === object

        "#<#{Reflection.readable(Reflection.ask_module(Reflection.class_of(object), :to_s))}>"
      end
    end
  end
end
