module Readline
  # The lines that the arrow keys bring back, oldest first.
  class History
    include Enumerable

    def initialize
      @lines = []
    end

    def to_s = "HISTORY"
    def size = @lines.size
    alias length size
    def empty? = @lines.empty?
    def each(&block) = block ? tap { @lines.each(&block) } : to_enum(:each)

    def push(*lines) = tap { @lines.concat(lines.map { |line| Primitive.to_str(line).dup }) }
    def <<(line) = push(line)
    def pop = @lines.pop
    def shift = @lines.shift
    def clear = tap { @lines.clear }

    def [](index) = @lines[checked(index)]
    def delete_at(index) = @lines.delete_at(checked(index))

    def []=(index, line)
      @lines[checked(index)] = Primitive.to_str(line).dup
    end

    helper def checked(index)
      index = Primitive.to_int(index)
      index.between?(-size, size - 1) ? index : raise(IndexError, "invalid index")
    end
  end
end
