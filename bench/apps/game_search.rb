# Alpha-beta search with a transposition table, playing Connect Four against itself.
class Board
  COLUMNS = 7
  ROWS = 6
  DIRECTIONS = [[1, 0], [0, 1], [1, 1], [1, -1]].freeze
  ORDER = [3, 2, 4, 1, 5, 0, 6].freeze

  attr_reader :key, :player

  def initialize
    @columns = Array.new(COLUMNS) { [] }
    @player = :red
    @key = 0
  end

  def moves = ORDER.select { |column| @columns[column].size < ROWS }

  def play(column)
    toggle(column)
    @columns[column].push(@player)
    @player = opponent
  end

  def try(column)
    play(column)
    yield
  ensure
    @player = @columns[column].pop
    toggle(column)
  end

  def wins?(column)
    row = @columns[column].size
    DIRECTIONS.any? { |dx, dy| run(column, row, dx, dy) + run(column, row, -dx, -dy) >= 3 }
  end

  def score
    @columns.each_with_index.sum { |discs, column| (3 - (column - 3).abs) * (discs.count(@player) - discs.count(opponent)) }
  end

  private

  def opponent = @player == :red ? :yellow : :red

  def toggle(column)
    @key ^= (@player == :red ? 1 : 3) << (column * 8 + @columns[column].size)
  end

  def run(x, y, dx, dy)
    (1..3).take_while { |step| disc(x + dx * step, y + dy * step) == @player }.size
  end

  def disc(x, y)
    @columns[x][y] if x.between?(0, COLUMNS - 1) && y >= 0
  end
end

def search(board, depth, alpha:, beta:, seen:)
  moves = board.moves
  return 1000 + depth if moves.any? { |column| board.wins?(column) }
  return seen[board.key] ||= board.score if depth.zero? || moves.empty?

  moves.each do |column|
    value = board.try(column) { -search(board, depth - 1, alpha: -beta, beta: -alpha, seen:) }
    alpha = [alpha, value].max
    break if alpha >= beta
  end
  alpha
end

board = Board.new
game = Array.new(8) do
  seen = {}
  board.moves.max_by { |column| board.try(column) { -search(board, 4, alpha: -9999, beta: 9999, seen:) } }.tap { board.play(_1) }
end
puts game.join(" ")
