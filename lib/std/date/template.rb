# frozen_string_literal: true

class Date
  # Reads a text by a template of strftime's directives, for `Date._strptime`.
  class Template
    COMBINATIONS = {
      "c" => "%a %b %e %H:%M:%S %Y", "D" => "%m/%d/%y", "x" => "%m/%d/%y", "F" => "%Y-%m-%d", "T" => "%H:%M:%S", "X" => "%H:%M:%S",
      "R" => "%H:%M", "r" => "%I:%M:%S %p", "v" => "%e-%b-%Y", "+" => "%a %b %e %H:%M:%S %Z %Y", "n" => " ", "t" => " "
    }.freeze

    ONE_DIGIT = /\G\d/
    TWO_DIGITS = /\G\d\d?/
    PADDED = /\G(?: \d|\d\d?)/
    # Each directive's field, and the look and the range of its number.
    NUMBERS = {
      "d" => [:mday, PADDED, 1..31], "e" => [:mday, PADDED, 1..31], "m" => [:mon, TWO_DIGITS, 1..12], "j" => [:yday, /\G\d{1,3}/, 1..366],
      "H" => [:hour, PADDED, 0..24], "k" => [:hour, PADDED, 0..24], "I" => [:hour, PADDED, 1..12], "l" => [:hour, PADDED, 1..12],
      "M" => [:min, TWO_DIGITS, 0..59], "S" => [:sec, TWO_DIGITS, 0..60], "y" => [:year, TWO_DIGITS, 0..99], "g" => [:cwyear, TWO_DIGITS, 0..99],
      "U" => [:wnum0, PADDED, 0..53], "W" => [:wnum1, PADDED, 0..53], "V" => [:cweek, TWO_DIGITS, 1..53],
      "u" => [:cwday, ONE_DIGIT, 1..7], "w" => [:wday, ONE_DIGIT, 0..6]
    }.freeze
    MONTH = /\G(?:#{(MONTHNAMES + ABBR_MONTHNAMES).compact.join("|")})/i
    WEEKDAY = /\G(?:#{(DAYNAMES + ABBR_DAYNAMES).join("|")})/i

    PIECE = /%[-_^#0]?\d*:*[EO]?./m
    NUMERIC_PIECE = /\A(?:\d|%[EO]?[CdeGgHIjkLlMmNQSsUuVWwYy])/

    def initialize(text)
      @text = text
      @position = 0
      @fields = {}
    end

    # nil if the text doesn't fit.
    def read(template)
      pieces = split(template)
      return unless pieces.each_with_index.all? { |piece, index| read_piece(piece, pieces[index + 1]&.match?(NUMERIC_PIECE)) }

      @fields[:leftover] = @text[@position..] if @position < @text.size
      %i[year cwyear].each { |key| @fields[key] += @century * 100 if @fields[key] } if @century
      @fields[:hour] = @fields[:hour] % 12 + @half_day if @half_day && @fields[:hour]
      Fields.with_offset(@fields)
    end

    private

    def split(template)
      template.scan(/#{PIECE}|./mo).flat_map do |piece|
        combination = COMBINATIONS[piece[-1]] if piece.size > 1
        combination ? split(combination) : piece
      end
    end

    def take(pattern)
      match = pattern.match(@text, @position) or return
      @position = match.end(0)
      block_given? ? yield(match[0]) : match[0]
    end

    def literal(text) = @text[@position, text.size] == text && (@position += text.size)

    # A number of any length takes only its usual one when another follows at once.
    def read_piece(piece, crowded)
      return piece.match?(/\s/) ? take(/\G\s*/) : literal(piece) if piece.size == 1

      case (letter = piece[-1])
      when "Y", "G" then take(crowded ? /\G[-+]?\d{1,4}/ : /\G[-+]?\d+/) { |year| full_year(letter == "Y" ? :year : :cwyear, year.to_i) }
      when "C" then take(crowded ? /\G[-+]?\d\d?/ : /\G[-+]?\d+/) { |century| @century = century.to_i }
      when "B", "b", "h" then take(MONTH) { |name| @fields[:mon] = Fields.month_number(name) }
      when "A", "a" then take(WEEKDAY) { |name| @fields[:wday] = Fields.weekday_number(name) }
      when "P", "p" then take(/\G[ap](?:m|\.m\.)/i) { |half| @half_day = half.start_with?("p", "P") ? 12 : 0 }
      when "L" then fraction(crowded ? /\G\d{1,3}/ : /\G\d+/)
      when "N" then fraction(crowded ? /\G\d{1,9}/ : /\G\d+/)
      when "s" then take(/\G-?\d+/) { |seconds| @fields[:seconds] = seconds.to_i }
      when "Q" then take(/\G-?\d+/) { |milliseconds| @fields[:seconds] = Rational(milliseconds.to_i, 1000) }
      when "Z", "z" then take(/\G#{FreeForm::ZONE}/o) { |zone| @fields[:zone] = zone }
      when "%" then literal("%")
      else NUMBERS.key?(letter) ? number(letter) : literal(piece)
      end
    end

    def full_year(key, year)
      @century = nil
      @fields[key] = year
    end

    def fraction(pattern) = take(pattern) { |digits| @fields[:sec_fraction] = Fields.fraction(digits) }

    def number(letter)
      key, pattern, range = NUMBERS[letter]
      return unless range.cover?(number = take(pattern)&.to_i)

      @century ||= Fields.full_year(number) / 100 if key == :year || key == :cwyear
      @fields[key] = number
    end
  end
  private_constant :Template
end
