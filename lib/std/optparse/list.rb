class OptionParser
  # Switches by name and in the order of the help, and the kinds of argument that they can ask for.
  class List
    # `list` holds switches and lines of text. `atype` maps a kind of argument to its pattern and its converter.
    attr_reader :short, :long, :list, :atype

    def initialize
      @short = OptionMap.new
      @long = OptionMap.new
      @list = []
      @atype = {}
    end

    def accept(type, pattern = /.*/m, &converter)
      pattern ||= type if type.respond_to?(:match)
      raise TypeError, "has no 'match'" unless pattern.nil? || pattern.respond_to?(:match)

      converter ||= pattern.method(:convert).to_proc if pattern.respond_to?(:convert)
      atype[type] = [pattern, converter]
    end

    def reject(type) = atype.delete(type)

    # These take what `make_switch` returns.
    def append(entry, *names) = list.push(register(entry, *names))
    def prepend(entry, *names) = list.unshift(register(entry, *names))

    # `table` is :short, :long or :atype.
    def search(table, key)
      return unless (entries = public_send(table)).key?(key)

      block_given? ? yield(entries[key]) : entries[key]
    end

    def complete(table, word, ignore_case = false, *pattern, &block)
      public_send(table).complete(word, ignore_case, *pattern, &block)
    end

    def get_candidates(table) = yield(public_send(table).keys)
    def each_option(&block) = list.each(&block)

    # A name that a later switch has taken over is shown only there, so the entries are asked in reverse.
    def summarize(*layout, &block)
      sections = list.reverse.map do |entry|
        next entry.to_enum(:summarize, *layout).to_a if entry.respond_to?(:summarize)
        next [""] if entry.nil? || entry.empty?

        entry.respond_to?(:each_line) ? entry.each_line.to_a : entry.to_a
      end
      sections.reverse.flatten.each(&block)
    end

    def add_banner(banner) = list.grep(Switch).each_with_object(banner) { |switch, text| switch.add_banner(text) }
    def compsys(*shown, &block) = list.grep(Switch).each { |switch| switch.compsys(*shown, &block) }

    def outline
      named = list.grep(Switch).select { |switch| switch.short || switch.long }
      named.empty? ? "" : "(#{named.map(&:outline).join})"
    end

    private

    def register(entry, letters = nil, names = nil, negation = nil, negated_names = nil)
      letters&.each { |letter| short[letter] = entry }
      names&.each { |name| long[name] = entry }
      negated_names&.each { |name| long[name] = negation } if negation
      entry
    end
  end

  # What all parsers share: the standard kinds of argument, and `--`.
  DefaultList = List.new
  DefaultList.long[""] = Switch::NoArgument.new { throw :terminate }
end
