# The inner loop of an emulator: a register machine that sieves primes and sums them.
class Machine
  OPCODES = %i[load move add sub mul store fetch jump jump_if_less jump_if_zero halt].freeze
  MASK = 0xffff_ffff

  attr_reader :registers, :cycles

  def initialize(program, memory_words)
    @code = program.flat_map { |name, *operands| [OPCODES.index(name), *operands.values_at(0, 1, 2)] }
    @memory = Array.new(memory_words, 0)
    @registers = Array.new(8, 0)
    @pc = @cycles = 0
    @zero = false
  end

  def run
    nil while step
    self
  end

  private

  def next_word
    word = @code[@pc]
    @pc += 1
    word
  end

  def write(register, value)
    @registers[register] = value & MASK
    @zero = value.zero?
  end

  def step
    opcode, a, b, c = next_word, next_word, next_word, next_word
    @cycles += 1
    case opcode
    when 0 then write(a, b)
    when 1 then write(a, @registers[b])
    when 2 then write(a, @registers[b] + @registers[c])
    when 3 then write(a, @registers[b] - @registers[c])
    when 4 then write(a, @registers[b] * @registers[c])
    when 5 then @memory[@registers[a]] = @registers[b]
    when 6 then write(a, @memory[@registers[b]])
    when 7 then @pc = a << 2
    when 8 then @pc = c << 2 if @registers[a] < @registers[b]
    when 9 then @pc = a << 2 if @zero
    else return false
    end
    true
  end
end

limit = 400_000
SIEVE = [
  [:load, 0, 2], [:load, 1, limit], [:load, 2, 1], [:load, 3, 0],
  [:fetch, 4, 0], [:jump_if_zero, 9], [:add, 0, 0, 2], [:jump_if_less, 0, 1, 4], [:halt],
  [:add, 3, 3, 0], [:move, 5, 0], [:store, 5, 2], [:add, 5, 5, 0], [:jump_if_less, 5, 1, 11], [:jump, 6]
].freeze
machine = Machine.new(SIEVE, limit).run
puts machine.registers[3], machine.cycles
