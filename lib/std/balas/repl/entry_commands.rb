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
          @printer.line "#{number.to_s.rjust(5)}  #{@printer.code(entry).gsub(/\n {0,3}/, "\n       ")}"
        end
      end

      #: (String) -> void
      def command_edit(target)
        path, line = target.empty? ? place_to_edit : place_named(target)
        if path == FILE
          edit_entry(@entries[@entries.keys.reverse_each.find { |start| start <= line }].to_s)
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
        return Object.const_source_location(target) if target.match?(/\A(?:(?:::)?[[:upper:]]\w*)+\z/)

        owner, name = method_named(target)
        Reflection.ask_module(owner, :instance_method, name).source_location
      end

      # Runs what the user saves, as a new entry.
      #: (String) -> void
      def edit_entry(entry)
        require "tempfile"
        # At the prompt, the lines after the first are indented past the prompt's width.
        before = "#{entry.scrub.chomp.gsub(/\n {3}/) { |start| entry.match?(/\n {0,2}\S/) ? start : "\n" }}\n"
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
