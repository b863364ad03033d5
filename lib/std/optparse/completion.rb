class OptionParser
  # Finds what an abbreviation stands for, in anything whose `each` yields names and values. Each word of a name can
  # be shortened by itself.
  module Completion
    def self.regexp(word, ignore_case)
      Regexp.new("\\A#{Regexp.escape(word).gsub(/\w+/) { |part| "#{part}\\w*" }}", ignore_case ? true : false)
    end

    def self.completable?(name) = Symbol === name || !String.try_convert(name).nil?

    # Each name that `word` could stand for, followed by its value.
    def candidate(word, ignore_case = false, pattern = nil)
      pattern ||= Completion.regexp(word, ignore_case)
      entries = []
      each { |name, value| entries << [name, value] if Completion.completable?(name) && pattern.match?(name) }
      entries
    end

    # The name and value that `word` stands for: of several, the one that the others all begin with. If there is no
    # such one, throws :ambiguous. If there is none at all, yields.
    def complete(word, ignore_case = false, pattern = nil)
      entries = candidate(word, ignore_case, pattern)
      return (yield word if block_given?) if entries.empty?

      shortest, value = best = entries.min_by { |name, _| name.size }
      throw :ambiguous, word unless entries.all? { |name, other| other == value || name.start_with?(shortest.to_s) }
      best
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
