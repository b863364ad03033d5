module Balas
  class REPL
    # The commands that bring back earlier entries, and edit them or files. Each is given the text after its name.
    module EntryCommands
      HISTORY_ROWS = 30
      # The editors that are known to take `+LINE` before a file.
      LINE_EDITORS = %w[emacs emacsclient gedit gvim joe kak mg micro nano nvim pico vi vim].freeze

      private

      # irb's `-g` before the text is allowed for.
      #: (String) -> void
      def command_history(argument)
        rows, text = argument.match?(/\A\d{1,9}\z/) ? [argument.to_i, ""] : [HISTORY_ROWS, argument.sub(/\A-[gG]\s*/, "")]
        entries = (Primitive::Repl.history_entries || @entries.values).map { |entry| entry.scrub.chomp }
        entries.pop if entries.last&.match?(/\A\s*hist/)
        found = entries.each.with_index(1).select { |entry, _| entry.include?(text) }
        @printer.note "(#{found.size - rows} earlier entries are not shown)" if found.size > rows
        found.last(rows).each do |entry, number|
          @printer.line "#{number.to_s.rjust(5)}  #{@printer.code(without_margin(entry)).gsub("\n", "\n       ")}"
        end
      end

      #: (String) -> void
      def command_edit(target)
        path, line = target.empty? ? place_to_edit : place_named(target)
        if path == FILE
          edit_entry(entry_at(line)&.last || "")
        elsif path && (line.nil? || File.file?(path))
          run_editor(File.expand_path(path), line)
        else
          @printer.error "#{target} has no source to edit"
        end
      end

      # The file that the prompt stopped in, or else the last entry.
      #: () -> [String, Integer]
      def place_to_edit
        path, line = @binding.source_location
        !@binding.equal?(TOPLEVEL_BINDING) && path && File.file?(path) ? [path, line] : [FILE, @line]
      end

      # A file, which need not exist yet, or where a constant or a method is defined.
      #: (String) -> [String?, Integer?]
      def place_named(target)
        path = target[/\A(["'])(.*)\1\z/, 2] || (target if File.file?(target) || target.match?(%r{\A[^#]*/.|\.rb\z}))
        return [path, nil] if path
        return place_of_constant(target) if target.match?(Commands::CONSTANT_PATH)

        owner, name = method_named(target)
        Reflection.ask_module(owner, :instance_method, name).source_location
      end

      # Runs what the user saves, as a new entry.
      #: (String) -> void
      def edit_entry(entry)
        require "tempfile"
        before = "#{without_margin(entry)}\n"
        after = Tempfile.create(["balas-entry", ".rb"]) do |file|
          file.write(before)
          file.close
          File.read(file.path, encoding: Encoding::UTF_8) if run_editor(file.path, nil)
        end
        return unless after
        return @printer.note("Nothing was changed, so nothing is run.") if after == before

        @printer.line @printer.code(after.scrub)
        Primitive::Repl.add_to_history(after.rstrip)
        run(after)
      end

      # The editor indents the lines after the first past the prompt, but not those that were pasted.
      #: (String) -> String
      def without_margin(entry)
        text = entry.scrub.chomp
        text.match?(/\n {0,2}\S|<<[-~]?["'A-Z]/) ? text : text.gsub("\n   ", "\n")
      end

      # No shell is involved, and `path` is absolute so that it can't be taken for an option.
      #: (String, Integer?) -> bool
      def run_editor(path, line)
        require "shellwords"
        setting = ENV.values_at("VISUAL", "EDITOR").find { |value| value && !value.strip.empty? }
        program, *options = setting ? Shellwords.split(setting) : "vi"
        options << "+#{line}" if line && LINE_EDITORS.include?(File.basename(program))
        case Kernel.system([program, program], *options, path)
        when true then return true
        when false then @printer.error "#{program} ended with an error."
        else @printer.error "Can't run #{program}. Set EDITOR to your editor's command."
        end
        false
      end
    end
  end
end
