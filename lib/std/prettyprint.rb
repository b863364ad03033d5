# Lays text out within a width. The text is given in nested groups, with places where a line may break.
# A group that fits on what is left of the line is not broken, and one that doesn't breaks at all of its places.
#
# From the first place to break, what it is given is kept as a list, and laid out by `flush`.
class PrettyPrint
  VERSION = "0.2.0"

  Text = Struct.new(:content, :width)
  Breakable = Struct.new(:content, :width, :indent, :group)

  # A group is undecided until the layout reaches its first place to break, or it is told to `break`.
  class Group
    attr_reader :depth, :outer
    attr_accessor :last_break

    def initialize(depth, outer = nil)
      @depth = depth
      @outer = outer
    end

    def break = @broken = true
    def break? = @broken == true

    # Whether this is the first time that it is asked.
    def first? = @asked ? false : @asked = true

    # Whether it breaks, given the pieces from `index` on and the room left on the line. Those around a group that
    # breaks break too.
    def decide(pieces, index, room)
      return @broken unless @broken.nil?
      return @broken = false if fits?(pieces, index, room)

      group = self
      until group.nil? || group.break?
        group.break
        group = group.outer
      end
      true
    end

    private

    # Whether the rest of the group fits, with whatever follows it up to a place where the line could break
    # instead: one in a group that is no deeper.
    def fits?(pieces, index, room)
      while (piece = pieces[index])
        return true if Breakable === piece && (piece.group.break? || (index > last_break && piece.group.depth <= depth))
        return false if (room -= piece.width) < 0

        index += 1
      end
      true
    end
  end

  def self.format(output = +"", maxwidth = 79, newline = "\n", genspace = nil)
    printer = new(output, maxwidth, newline, &genspace)
    yield printer
    printer.flush
    output
  end

  def self.singleline_format(output = +"", _maxwidth = nil, _newline = nil, _genspace = nil)
    yield SingleLine.new(output)
    output
  end

  attr_reader :output, :maxwidth, :newline, :genspace, :indent, :current_group

  def initialize(output = +"", maxwidth = 79, newline = "\n", &genspace)
    @output = output
    @maxwidth = maxwidth
    @newline = newline
    @genspace = genspace || ->(count) { " " * count }
    @pieces = []
    @indent = @column = 0
    @current_group = Group.new(0)
  end

  def text(content, width = content.length)
    if @pieces.empty?
      @output << content
      @column += width
    else
      @pieces << Text.new(content, width)
    end
    nil
  end

  # A place to break, where `separator` stands if the group fits.
  def breakable(separator = " ", width = separator.length)
    @current_group.last_break = @pieces.size
    @pieces << Breakable.new(separator, width, @indent, @current_group)
    nil
  end

  # A place that breaks only if the text up to the next one doesn't fit.
  def fill_breakable(separator = " ", width = separator.length) = group { breakable(separator, width) }

  def group(indent = 0, opening = "", closing = "", opening_width = opening.length, closing_width = closing.length, &)
    text(opening, opening_width)
    group_sub { nest(indent, &) }
    text(closing, closing_width)
  end

  def group_sub
    outer = @current_group
    @current_group = Group.new(outer.depth + 1, outer)
    yield
  ensure
    @current_group = outer
  end

  def nest(indent)
    @indent += indent
    yield
  ensure
    @indent -= indent
  end

  def flush
    @pieces.each_with_index do |piece, index|
      if Breakable === piece && piece.group.decide(@pieces, index, @maxwidth - @column)
        @output << @newline
        @output << @genspace.call(piece.indent)
        @column = piece.indent
      else
        @output << piece.content
        @column += piece.width
      end
    end
    @pieces.clear
    nil
  end

  # Takes the same calls, and never breaks.
  class SingleLine
    def initialize(output, _maxwidth = nil, _newline = nil)
      @output = output
      @firsts = [true]
    end

    def text(content, _width = nil) = @output << content
    def breakable(separator = " ", _width = nil) = @output << separator
    alias fill_breakable breakable
    def nest(_indent) = yield
    def flush = nil

    def group(_indent = nil, opening = "", closing = "", _opening_width = nil, _closing_width = nil)
      @firsts << true
      @output << opening
      yield
      @output << closing
    ensure
      @firsts.pop
    end

    # Whether this is the first time that it is asked in the current group.
    def first? = @firsts.last.tap { @firsts[-1] = false }
  end
end
