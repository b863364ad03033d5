module Balas
  class REPL
    # The commands that look at code. Each is given the text after its name.
    module Commands
      SUMMARIES = {
        "help" => ["", "show this list"],
        "ls" => ["[object]", "list its methods, constants and variables; `-g pattern` picks among them"],
        "show_source" => ["name", "show a class or a method: Class, name, object.name or Class#name"],
        "edit" => ["[name]", "edit a file, a method, a class or the last entry, in $EDITOR"],
        "history" => ["[text]", "list the latest entries, or those that hold the text"],
        "whereami" => ["", "show the code around the place where the prompt is"],
        "cd" => ["object", "make an object self; `cd ..` goes back"],
        "up" => ["", "after a script has failed, go to the frame's caller"],
        "down" => ["", "go back towards the frame that failed"],
        "ast" => ["code", "show the tree of nodes that code is parsed into"],
        "measure" => ["code", "run code, and show its time, allocations and collections"],
        "heap" => ["", "draw the size pools, and list the largest classes"],
        "gc" => ["", "collect garbage, and show what was freed"],
        "why" => ["object", "show all that keeps an object alive, or where the instances of a class are"],
        "snapshot" => ["[clear]", "note what is alive now, for `growth`"],
        "growth" => ["[1 2 3]", "show what is new since the last snapshot, between those given, or after code"],
        "profile" => ["code", "show where its time goes; `profile -o FILE code` saves that too"],
        "allocations" => ["code", "the same for what it allocates and retains"],
        "layout" => ["object", "show how an object is stored"]
      }.freeze
      # Other names that irb has for them.
      ALIASES = { "@" => "whereami", "$" => "show_source", "hist" => "history", "show_cmds" => "help" }.freeze
      CONSTANT_PATH = /\A(?:::)?[[:upper:]]\w*(?:::[[:upper:]]\w*)*\z/

      private

      #: (String) -> void
      def command_help(topic)
        SUMMARIES.select { |name, _| name == topic || !SUMMARIES.key?(topic) }.each do |name, (argument, summary)|
          @printer.line "  #{@printer.paint("#{name} #{argument}".ljust(18), :heading)}#{summary}"
        end
        return if SUMMARIES.key?(topic)

        @printer.note "_ is the last result, and a final ; hides it. Tab completes, Ctrl-R searches the history,"
        @printer.note "Alt-Enter adds a line, Ctrl-O runs from any line, Ctrl-C interrupts, and Ctrl-D or `exit` leaves."
      end

      #: (String) -> void
      def command_ls(argument)
        code, pattern = argument.split(/(?:\A|\s+)(?:-[gG]|--grep)\s+/, 2)
        code = code.to_s
        object = code.empty? ? @binding.receiver : evaluate(code)
        lists = methods_by_owner(Reflection.dispatch_class(object))
        lists += [*methods_by_owner(object), ["constants", Reflection.ask_module(object, :constants).sort]] if Module === object
        lists << ["instance variables", Reflection.ask(object, :instance_variables)]
        lists << ["local variables", @binding.local_variables.sort] if code.empty?
        lists.each { |heading, names| @printer.list heading, names.grep(Regexp.new(pattern.to_s)) }
      end

      # Public methods by owner, nearest last, leaving out those that every object or module has.
      #: (Module) -> Array[[String, Array[Symbol]]]
      def methods_by_owner(mod)
        common = Class.ancestors + Object.singleton_class.ancestors
        (Reflection.ask_module(mod, :ancestors) - common).reverse.map do |owner|
          name = Reflection.ask_module(owner, :to_s)
          heading = name.match(/\A#<Class:(.*)>\z/) ? "#{$1}.methods" : "#{name}#methods"
          [heading, Reflection.ask_module(owner, :public_instance_methods, false).sort]
        end
      end

      #: (String) -> void
      def command_show_source(reference)
        return usage("show_source") if reference.empty?
        return show_constant(reference) if reference.match?(CONSTANT_PATH)

        owner, name = method_named(reference)
        method = Reflection.ask_module(owner, :instance_method, name)
        text = Primitive::Repl.method_text(owner, name)
        @printer.note "From #{method.source_location.first(2).join(":")}" if method.source_location
        @printer.line text ? @printer.code(dedent(text)) : "#{method.owner}##{name} has no Ruby source"
      end

      # Shows the first definition, which ends at the first line after which it is complete.
      #: (String) -> void
      def show_constant(name)
        path, line = place_of_constant(name)
        first, *rest = path && lines_from(path, line)
        return @printer.line("#{name} has no Ruby source") unless first

        text = +first
        margin = first[/\A\s*/].size + (path == FILE ? ">> ".size : 0)
        rest.inject(first) do |last, following|
          break if last[/\A\s*/].size <= margin && Primitive::Repl.entry_complete?(text, TOPLEVEL_BINDING)

          text << following
          following
        end
        @printer.note "From #{path}:#{line}"
        @printer.line @printer.code(dedent(text))
      end

      # Raises NameError if there is no such constant.
      #: (String) -> ([String, Integer] | [])?
      def place_of_constant(name)
        evaluate(name)
        scopes = evaluate("::Module.nesting") + [Object]
        scopes.filter_map { |scope| Reflection.ask_module(scope, :const_source_location, name) }.first
      end

      #: (String, Integer) -> Array[String]?
      def lines_from(path, line)
        start, text = path == FILE ? entry_at(line) : [1, File.file?(path) && File.read(path)]
        text.scrub.lines.drop(line - start) if text
      end

      # The line that an entry starts on, and its text.
      #: (Integer) -> [Integer, String]?
      def entry_at(line) = @entries.reverse_each.find { |start, _| start <= line }

      #: (String) -> [Module, String]
      def method_named(reference)
        subject, separator, name = reference.rpartition(/[.#]/)
        return [evaluate(subject), name] if separator == "#"

        [Reflection.dispatch_class(subject.empty? ? @binding.receiver : evaluate(subject)), name]
      end

      # Removes the indentation of the last line from all. The first line of an entry has none to remove.
      #: (String) -> String
      def dedent(text)
        margin = text.lines.last[/\A */]
        text.lines.map { |line| line.delete_prefix(margin) }.join
      end

      #: (String) -> void
      def command_ast(code)
        code.empty? ? usage("ast") : @printer.line(Primitive::Repl.syntax_tree(code, @binding))
      end

      #: (String) -> void
      def usage(name) = @printer.error("usage: #{name} #{SUMMARIES.fetch(name).first}")
    end
  end
end
