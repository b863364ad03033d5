require_relative "../bundler"

module Bundler
  # Most gems' Rakefiles ask for these tasks. They need the `gem` command, so they only say so, and the others can run.
  class GemHelper
    #: (?Hash[Symbol, untyped]) -> void
    def self.install_tasks(_options = {})
      %w[build install release].each do |name|
        Rake::Task.define_task(name) do
          raise NotImplementedError, "the task `#{name}` needs the gem command, which is not part of Balas"
        end
      end
    end
  end
end
