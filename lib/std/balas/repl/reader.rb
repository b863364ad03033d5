module Balas
  class REPL
    # Gets entries from the line editor, or where that can't work from plain lines.
    class Reader
      #: (REPL) -> void
      def initialize(repl)
        @repl = repl
        @edits = STDIN.tty? && STDOUT.tty? && ENV["TERM"] != "dumb"
      end

      #: () -> bool
      def colour? = @edits && ENV["NO_COLOR"].to_s.empty?

      # The next entry, or nil at the end of input. Ctrl-C gives an empty one, or raises Interrupt.
      #: (Binding, String) -> String?
      def read(binding, prompt)
        STDOUT.flush
        @edits ? edit(binding, prompt) : read_lines(binding, prompt)
      end

      private

      # The editor needs a few descriptors, and the program may have taken them all.
      #: (Binding, String) -> String?
      def edit(binding, prompt)
        entry = Primitive::Repl.edit_entry(@repl, binding, prompt, colour?)
        entry == false ? "" : entry
      rescue IOError
        read_lines(binding, prompt)
      end

      #: (Binding, String) -> String?
      def read_lines(binding, prompt)
        entry = +""
        while (line = ask(entry.empty? ? prompt : ".. "))
          entry << line
          return entry if Primitive::Repl.entry_complete?(entry.chomp, binding)
        end
        entry unless entry.empty?
      end

      #: (String) -> String?
      def ask(prompt)
        return STDIN.gets("\n")&.force_encoding(Encoding::UTF_8) unless STDIN.tty?

        begin
          STDOUT.write(prompt)
          STDOUT.flush
          line = STDIN.gets("\n")&.force_encoding(Encoding::UTF_8)
        ensure
          STDOUT.write("\n") unless line
        end
      end
    end
  end
end
