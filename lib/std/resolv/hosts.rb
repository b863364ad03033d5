# frozen_string_literal: true

class Resolv
  # Answers from a hosts file, which is read at the first question. As in CRuby, a name's last address comes first.
  class Hosts
    include Lookups

    DefaultFileName = "/etc/hosts"

    #: (?String) -> void
    def initialize(filename = DefaultFileName)
      @filename = filename
    end

    #: () -> self
    def lazy_initialize
      @lines ||= File.binread(@filename).lines.map { |line| line[/[^#]*/].split }.reject(&:empty?)
      self
    end

    #: (String) { (String) -> void } -> void
    def each_address(name)
      lazy_initialize
      @lines.reverse_each { |address, *names| yield address if names.include?(name) }
      nil
    end

    #: (String) { (String) -> void } -> void
    def each_name(address, &block)
      lazy_initialize
      @lines.each { |listed, *names| names.each(&block) if listed == address }
      nil
    end

    helper def nothing_found(kind, key) = "#{@filename} has no #{kind == "name" ? "address" : "name"}: #{key}"
  end
end
