# One-line examples of core methods. spec/large/stubs_spec.rb runs them all again while methods are stubbed.
require_relative "scratch"

$examples = []

def gives(expected, &example)
  $examples << -> { assert_equal expected, example.call }
  $examples.last.call
end

def fails_with(exception_class, &example)
  $examples << -> { assert_raises(exception_class, &example) }
  $examples.last.call
end

$scratch_count = 0

# Yields the path of a new file that holds `text`. The block may make "#{path}.other" too.
def with_file(text = "ab\ncd\n")
  path = "#{ENV.fetch("TMPDIR", "/tmp")}/balas-example-#{Process.pid}-#{$scratch_count += 1}"
  File.binwrite(path, text)
  File.chmod(0o644, path)
  yield path
ensure
  [path, "#{path}.other"].each { |made| File.delete(made) if File.symlink?(made) || File.file?(made) }
  Dir.rmdir("#{path}.other") if File.directory?("#{path}.other")
end

def with_io(text = "ab\ncd\n", mode = "r+") = with_file(text) { |path| File.open(path, mode) { |io| yield io } }

def with_argf = with_file { |path| ARGF.class.new(path).then { |argf| yield(argf).tap { argf.close } } }

# Yields the path of a new folder that holds one file, "a".
def with_folder
  with_file do |path|
    Dir.mkdir("#{path}.other")
    File.write("#{path}.other/a", "")
    yield "#{path}.other"
  ensure
    File.delete("#{path}.other/a")
  end
end

def with_variable
  ENV["BALAS_EXAMPLE"] = "balas value"
  yield
ensure
  ENV.delete("BALAS_EXAMPLE")
end

def raised
  yield
rescue Exception => e # rubocop:disable Lint/RescueException
  e
end

class Counting
  include Enumerable

  def each(&block) = [3, 1, 2, 1].each(&block)
end
