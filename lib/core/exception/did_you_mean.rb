# autoload: true
# native: false
# Suggests what a misspelt name or key was meant to be.
module DidYouMean
  # Finds the words of a dictionary that are close to a given one.
  class SpellChecker
    def initialize(dictionary:)
      @dictionary = dictionary
    end

    # The closest first. A word may be one edit away for each four letters. Failing any such, the best
    # word that only adds or drops an ending is offered.
    def correct(input)
      wanted = normalize(input)
      scored = @dictionary.uniq.filter_map do |word|
        text = normalize(word)
        [word, distance(wanted, text), text] if word.to_s != input.to_s && (text.size - wanted.size).abs <= wanted.size
      end
      scored = scored.sort_by.with_index { |(_, edits, text), index| [edits, -shared_start(wanted, text), index] }
      close = scored.select { |_, edits, text| edits <= (wanted.size + 3) / 4 && alike?(wanted, text, edits) }
      close = scored.select { |*, text| extends?(wanted, text) }.first(1) if close.empty?
      close.map(&:first)
    end

    private

    def normalize(word) = word.to_s.downcase.delete("@")

    def shared_start(one, other) = one.each_char.zip(other.each_char).take_while { |left, right| left == right }.size

    # In short words one edit can leave little in common.
    def alike?(one, other, edits) = edits * 3 < [one.size, other.size].max + (one[0] == other[0] ? 1 : 0)

    def extends?(one, other)
      shorter, longer = [one.size, other.size].minmax
      shorter > 2 && shared_start(one, other) == shorter && longer < shorter * 2
    end

    # The number of insertions, deletions, replacements and swaps of neighbours that make one the other.
    def distance(one, other)
      one = one.codepoints
      other = other.codepoints
      rows = [(0..other.size).to_a]
      one.each_with_index do |left, i|
        row = [i + 1]
        other.each_with_index do |right, j|
          best = [rows[i][j] + (left == right ? 0 : 1), rows[i][j + 1] + 1, row[j] + 1].min
          swapped = i > 0 && j > 0 && left == other[j - 1] && right == one[i - 1]
          row << (swapped ? [best, rows[i - 1][j - 1] + 1].min : best)
        end
        rows << row
      end
      rows.last.last
    end
  end

  # Lays suggestions out to follow a message.
  module Formatter
    def self.message_for(corrections)
      corrections.empty? ? "" : "\nDid you mean?  #{corrections.join("\n               ")}"
    end
  end

  RESERVED_WORDS = %i[alias begin break case class defined? else elsif ensure false module next nil redo rescue retry
                      return self super then true undef unless until when while yield __FILE__ __LINE__].freeze
  private_constant :RESERVED_WORDS

  class << self
    attr_writer :formatter

    def formatter = @formatter || Formatter

    def corrections_for(error)
      case error
      when NameError then error.name ? closest_names(error) : []
      when KeyError then closest_keys(error.key, error.receiver.keys)
      when NoMatchingPatternKeyError then closest_keys(error.key, error.matchee.keys)
      else []
      end
    end

    private

    def closest(word, dictionary) = SpellChecker.new(dictionary:).correct(word)

    def closest_keys(key, keys)
      same_spelling = keys.select { |other| other.to_s == key.to_s }
      (same_spelling.empty? ? closest(key, keys) : same_spelling).map(&:inspect)
    end

    def closest_names(error)
      receiver = error.receiver
      case error.message
      when /\Auninitialized constant/ then closest_constants(error.name, receiver)
      when /\Auninitialized class variable/ then closest(error.name, receiver.class_variables)
      when /\Aundefined local variable/ then closest(error.name, error.local_variables + names_inside(receiver))
      when /\Aundefined method/
        closest(error.name, NoMethodError === error && error.private_call? ? names_inside(receiver) : methods_of(receiver))
      else []
      end
    end

    def ask(receiver, question) = Kernel.instance_method(question).bind_call(receiver)

    # A method of every object is no help for nil, which is more likely the mistake itself.
    def methods_of(receiver) = nil.equal?(receiver) ? [] : ask(receiver, :methods)

    def names_inside(receiver)
      %i[methods private_methods instance_variables].flat_map { |question| ask(receiver, question) } + RESERVED_WORDS
    end

    # Looks in a module and in those that its name is nested in.
    def closest_constants(name, scope)
      outer = scope.name.to_s.split("::").each_with_object([Object]) { |part, found| found << found.last.const_get(part) }
      (outer | [scope]).reverse.flat_map do |owner|
        closest(name, owner.constants).map { |found| owner.equal?(Object) ? found : "#{owner}::#{found}" }
      end
    end
  end
end
