# A tokenizer that reads a character at a time, and a recursive-descent calculator over its tokens.
Token = Struct.new(:type, :text, :line)

class Tokenizer
  include Enumerable

  KEYWORDS = %w[let print].freeze

  def initialize(source)
    @source = source
  end

  def each
    @position = 0
    line = 1
    while (char = @source[@position])
      case char
      when " " then @position += 1
      when "0".."9" then yield Token.new(:number, take_while { |c| c >= "0" && c <= "9" }, line)
      when "a".."z"
        word = take_while { |c| c == "_" || c.between?("a", "z") }
        yield Token.new(KEYWORDS.include?(word) ? word.to_sym : :name, word, line)
      else
        @position += 1
        line += 1 if char == "\n"
        yield Token.new(:symbol, char, line)
      end
    end
  end

  private

  def take_while
    start = @position
    @position += 1 while @position < @source.length && yield(@source[@position])
    @source[start...@position]
  end
end

class Calculator
  def initialize(tokens)
    @tokens = tokens
    @variables = Hash.new(1)
  end

  def run
    printed = []
    until @tokens.empty?
      keyword = @tokens.shift.type
      name = @tokens.shift(2).first.text if keyword == :let
      name ? @variables[name] = sum % 10_007 : printed << sum
      name = nil
      accept("\n")
    end
    printed
  end

  private

  def accept(text) = @tokens.first&.text == text && @tokens.shift

  def sum
    value = product
    value += product while accept("+")
    value
  end

  def product
    value = factor
    value *= factor while accept("*")
    value
  end

  def factor
    return sum.tap { accept(")") } if accept("(")

    token = @tokens.shift
    token.type == :number ? token.text.to_i : @variables[token.text]
  end
end

names = %w[alpha beta gamma_ray delta]
source = Array.new(24_000) do |i|
  "let #{names[i % 4]} = (#{names[i % 3]} + #{i}) * 31 + #{names[i % 2]} * (7 + #{i % 97})\nprint #{names[i % 4]}\n"
end.join
puts Calculator.new(Tokenizer.new(source).to_a).run.sum
