require "pstore"
require "yaml"

module Psych
  # A PStore whose file is YAML.
  class Store < PStore
    # A last Hash argument has the options for `dump`.
    def initialize(file, *arguments)
      @dump_options = ::Hash === arguments.last ? arguments.pop : {}
      super(file, *arguments)
    end

    def dump(table) = table.to_yaml(@dump_options)

    def load(content) = Psych.unsafe_load(content) || {}
  end
end
