require_relative "../../helper"
require "tmpdir"

spec "copy_stream between files keeps to positions, lengths and buffers" do
  Dir.mktmpdir do |folder|
    source, target = "#{folder}/source", "#{folder}/target"
    File.write(source, "0123456789")
    File.open(source) do |input|
      File.open(target, "w") do |output|
        output.write("<")
        assert_equal [3, 0], [IO.copy_stream(input, output, 3, 5), input.pos]
        assert_equal [2, 2], [IO.copy_stream(input, output, 2), input.pos]
        input.getc
        assert_equal 7, IO.copy_stream(input, output)
        output.write(">")
      end
    end
    File.open(target, "a") { IO.copy_stream(source, it, 2) }
    assert_equal "<567013456789>01", File.read(target)
    assert_equal 10, IO.copy_stream(source, File::NULL)
  end
end
