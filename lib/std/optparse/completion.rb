class OptionParser
  # Finds what an abbreviation stands for, in anything whose `each` yields names and values. Each word of a name can
  # be shortened by itself.
  module Completion
    def self.regexp(word, ignore_case)
      Regexp.new("\\A#{Regexp.escape(word).gsub(/\w+/) { |part| "#{part}\\w*" }}", ignore_case ? true : false)
    end

    def self.completable?(name) = Symbol === name || !String.try_convert(name).nil?

    # Each name that `word` could stand for, then its values, then its text. A name alone is its own value.
    def candidate(word, ignore_case = false, pattern = nil)
      pattern ||= Completion.regexp(word, ignore_case)
      entries = []
      each do |name, *values|
        next unless Completion.completable?(name) && pattern.match?(name)

        entries << [name, values.empty? ? [name] : values, name.to_s]
      end
      entries
    end

    # `word` and the values of the name that it stands for: of several, the one that the others all begin with. If there
    # is no such one, throws :ambiguous. If there is none at all, yields.
    def complete(word, ignore_case = false, pattern = nil)
      entries = candidate(word, ignore_case, pattern)
      return (yield word if block_given?) if entries.empty?

      _, values, shortest = entries.min_by { |_, _, text| text.size }
      throw :ambiguous, word unless entries.all? { |_, others, text| others == values || text.start_with?(shortest) }
      [word, *values]
    end

    def convert(_name = nil, value = nil, *) = value
  end

  # Switches by name.
  class OptionMap < Hash
    include Completion
  end

  # The values of an argument by name. It can stand where a Regexp does.
  class CompletingHash < Hash
    include Completion

    def match(word)
      return [word, self[word]] if key?(word)

      catch(:ambiguous) { return complete(word) }
      raise AmbiguousArgument, word
    end
  end
end
