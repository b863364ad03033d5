require "io/console"

module Readline
  # Edits one line on a terminal. It reads through Ruby's IO, so threads, timeouts and signal handlers go on working.
  class LineEditor
    KEYS = {
      "\C-a" => :to_start, "\e[H" => :to_start, "\eOH" => :to_start, "\e[1~" => :to_start,
      "\C-e" => :to_end, "\e[F" => :to_end, "\eOF" => :to_end, "\e[4~" => :to_end,
      "\C-b" => :left, "\e[D" => :left, "\eOD" => :left, "\eb" => :word_left, "\e[1;5D" => :word_left,
      "\C-f" => :right, "\e[C" => :right, "\eOC" => :right, "\ef" => :word_right, "\e[1;5C" => :word_right,
      "\C-p" => :older, "\e[A" => :older, "\eOA" => :older, "\C-n" => :newer, "\e[B" => :newer, "\eOB" => :newer,
      "\C-h" => :erase_left, "\x7F" => :erase_left, "\C-d" => :erase, "\e[3~" => :erase,
      "\C-k" => :cut_to_end, "\C-u" => :cut_to_start, "\C-w" => :cut_word, "\C-y" => :paste,
      "\C-l" => :clear_screen, "\t" => :complete
    }.freeze
    WIDE = /[\p{Han}\p{Hiragana}\p{Katakana}\p{Hangul}\u{FF01}-\u{FF60}\u{1F300}-\u{1FAFF}]/

    attr_reader :text, :point

    def initialize(input, output, prompt)
      @input = input
      @output = output
      @heading, newline, @prompt = prompt.delete("\1\2").rpartition("\n")
      @heading += newline
      @text = +""
      @point = @cursor_row = 0
      @lines = [*HISTORY, ""]
      @line_index = HISTORY.size
    end

    # Nil if Ctrl-D ends the input.
    def read
      @output.print(@heading)
      @input.raw(intr: true) do
        Readline.pre_input_hook&.call
        edit
      end
    end

    def move(index) = @point = index.clamp(0, text.size)

    def insert(addition)
      text.insert(point, addition)
      move(point + addition.size)
    end

    def delete(from, to) = text.slice!(move(from)...to).to_s

    # Writes the whole line again, over as many rows as it takes.
    def draw
      columns = @output.winsize.last.nonzero? || 80
      end_row, end_column = width(@prompt + text).divmod(columns)
      row, column = width(@prompt + text[0, point]).divmod(columns)
      @output.cursor_up(@cursor_row).print("\r\e[J", @prompt, text, end_column == 0 && end_row > 0 ? "\r\n" : "")
      @output.cursor_up(end_row - row).goto_column(column).flush
      @cursor_row = row
    end

    private

    def edit
      loop do
        draw unless @input.wait_readable(0)
        key = next_key
        return if key.nil? || (key == "\C-d" && text.empty?)
        return text.tap { leave_line } if ["\r", "\n"].include?(key)

        KEYS[key] ? __send__(KEYS[key]) : (insert(key) if key.valid_encoding? && !key.match?(/[[:cntrl:]]/))
      end
    end

    def next_key
      key = @input.getc
      return key unless key == "\e"

      key += @input.getc.to_s.scrub
      key += (@input.getc or break).scrub while key.match?(/\A\e(?:O|\[[\d;]*)\z/)
      key
    end

    def leave_line
      to_end
      draw
      @output.print("\r\n")
      @cursor_row = 0
    end

    def width(shown)
      visible = shown.gsub(/\e\[[\d;]*\w|\p{Mn}/, "")
      visible.size + visible.scan(WIDE).size
    end

    def to_start = move(0)
    def to_end = move(text.size)
    def left = move(point - 1)
    def right = move(point + 1)
    def word_left = move(text[0, point].index(/[[:word:]]*[^[:word:]]*\z/))
    def word_right = move(point + text[point..][/\A[^[:word:]]*[[:word:]]*/].size)
    def older = recall(@line_index - 1)
    def newer = recall(@line_index + 1)
    def erase_left = point > 0 && delete(point - 1, point)
    def erase = delete(point, point + 1)
    def cut_to_end = @cut = delete(point, text.size)
    def cut_to_start = @cut = delete(0, point)
    def cut_word = @cut = delete(text[0, point].index(/\S*\s*\z/), point)
    def paste = insert(@cut.to_s)

    def clear_screen
      @output.clear_screen
      @cursor_row = 0
    end

    def recall(index)
      return unless index.between?(0, @lines.size - 1)

      @lines[@line_index] = text
      @text = @lines[@line_index = index].dup
      to_end
    end

    # Extends the word as far as the candidates agree, and lists them if that is no further.
    def complete
      breaks = Readline.completer_word_break_characters || Readline.basic_word_break_characters
      start = text[0, point].chars.rindex { |char| breaks.include?(char) }&.succ || 0
      word = text[start...point]
      candidates = Array((Readline.completion_proc || FILENAME_COMPLETION_PROC).call(word)).map(&:to_s).uniq
      return if candidates.empty?

      agreed = candidates.one? ? "#{candidates.first}#{Readline.completion_append_character}" : shared_start(candidates)
      return list(candidates) if agreed.size <= word.size && !candidates.one?

      delete(start, point)
      insert(agreed)
    end

    def shared_start(candidates)
      first, last = candidates.map { |candidate| Readline.completion_case_fold ? candidate.downcase : candidate }.minmax
      candidates.first[0, first.chars.zip(last.chars).take_while { |one, other| one == other }.size]
    end

    def list(candidates)
      place = point
      leave_line
      @output.print(candidates.sort.join("  "), "\r\n")
      move(place)
    end
  end
end
