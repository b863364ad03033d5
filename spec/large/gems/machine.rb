require_relative "../../helper"
require "fileutils"
require "tmpdir"

# A folder that is the user's home, and the working directory, for the Rubies that `run` starts.
class Machine
  def self.open = Dir.mktmpdir { |root| yield new(File.realpath(root)) }

  attr_reader :root

  def initialize(root) = @root = root

  def write(path, text)
    path = File.join(root, path)
    FileUtils.mkdir_p(File.dirname(path))
    File.write(path, text)
  end

  # By default the gem has one file, which prints the gem's full name.
  def install(name, version, needs: {}, home: "gems", files: nil, folder: "lib", more: "")
    (files || { "#{folder}/#{name}.rb" => "puts '#{name}-#{version}'" }).each do |path, text|
      write("#{home}/gems/#{name}-#{version}/#{path}", text)
    end
    write("#{home}/specifications/#{name}-#{version}.gemspec", <<~RUBY)
      # stub: #{name} #{version} ruby #{folder}
      Gem::Specification.new do |s|
        s.name = "#{name}"
        s.version = "#{version}"
        s.require_paths = ["#{folder}"]
        #{needs.map { |gem, constraint| "s.add_runtime_dependency(#{gem.to_s.dump}, #{constraint.dump})" }.join("\n")}
        #{more}
      end
    RUBY
  end

  # The lines that Balas writes, to either stream.
  def balas(*arguments, env: {})
    env = { "HOME" => root, "GEM_PATH" => "#{root}/gems", "PATH" => "#{root}/bin" }.merge(env)
    IO.popen([env, RbConfig.ruby, *arguments], unsetenv_others: true, chdir: root, err: %i[child out], &:read).lines(chomp: true)
  end

  def run(code, env: {}) = balas("-e", code, env:)
end
