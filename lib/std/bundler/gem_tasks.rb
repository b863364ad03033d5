require_relative "../bundler"

# Most gems' Rakefiles load this. Its tasks need the `gem` command, so they only say so; the Rakefile's others work.
%w[build install release].each do |name|
  Rake::Task.define_task(name) do
    raise NotImplementedError, "the task `#{name}` needs the gem command, which is not part of Balas: run it with CRuby"
  end
end
