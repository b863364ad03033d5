# native: true

# Moving a terminal's cursor and erasing its screen. Rows and columns count from zero.
class IO
  def beep = self << "\a"
  def goto(row, column) = self << "\e[#{Primitive.to_long(row) + 1};#{Primitive.to_long(column) + 1}H"
  def goto_column(column) = self << "\e[#{Primitive.to_long(column) + 1}G"

  def cursor_up(count) = shift_console(count, "A", "B")
  def cursor_down(count) = shift_console(count, "B", "A")
  def cursor_right(count) = shift_console(count, "C", "D")
  def cursor_left(count) = shift_console(count, "D", "C")
  def scroll_forward(count) = shift_console(count, "S", "T")
  def scroll_backward(count) = shift_console(count, "T", "S")

  # `part` is 0 for what is after the cursor, 1 for what is before it, and 2 for all. 3 takes the screen's history too.
  def erase_line(part) = erase_console(part, 2, "line", "K")
  def erase_screen(part) = erase_console(part, 3, "screen", "J")
  def clear_screen = erase_screen(2).goto(0, 0)

  # Asks the terminal where the cursor is.
  def cursor
    raw do
      syswrite("\e[6n")
      gets("R")&.b&.match(/\e\[(\d+);(\d+)R/)&.captures&.map { |number| number.to_i - 1 }
    end
  end

  def cursor=(place)
    place = Array.try_convert(place) or raise TypeError, "expected 2D coordinate"
    raise ArgumentError, "expected 2D coordinate" unless place.size == 2

    goto(*place)
  end

  helper def shift_console(count, forward, backward)
    count = Primitive.to_long(count)
    count == 0 ? self : self << "\e[#{count.abs}#{count > 0 ? forward : backward}"
  end

  helper def erase_console(part, highest, what, letter)
    part ||= 0
    raise ArgumentError, "wrong #{what} erase mode: #{part}" unless Integer === part && part.between?(0, highest)

    self << "\e[#{part}#{letter}"
  end
end
