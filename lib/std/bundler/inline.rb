require_relative "../bundler"

# Requires the gems that the block names, as a Gemfile would. They must be installed already.
#: (?bool, ?Hash[Symbol, untyped]) { () -> void } -> void
def gemfile(_install = false, _options = {}, &definition)
  gemfile = Bundler::Gemfile.new(Dir.pwd)
  gemfile.instance_eval(&definition)
  Bundler::Bundle.new(gemfile, nil, Bundler::Settings.new(Dir.pwd)).setup.require
end
