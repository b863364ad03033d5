# Where dumps and reports are written. The rest of this library is native.
require "objspace/growth"
require "objspace/profile"

module ObjectSpace
  class << self
    def dump(object, output: :string)
      with_dump_output(output, "rubyobj") { |target| target << Primitive::ObjectSpace.dump_object(object) }
    end

    # Free slots have no lines, and there are no shapes to dump, so `full` and `shapes` change nothing.
    def dump_all(output: :file, full: false, since: nil, shapes: true) # rubocop:disable Lint/UnusedMethodArgument
      with_dump_output(output, "rubyheap") { |target| Primitive::ObjectSpace.dump_heap(since) { |text| target << text } }
    end

    # Collects, and writes a report on what is left, in the format that the path's extension chooses.
    def heap_report(path)
      File.binwrite(path, Primitive::ObjectSpace.heap_report(File.path(path), $PROGRAM_NAME.to_s))
      path
    end

    private

    def with_dump_output(output, prefix)
      target =
        case output
        when :string then +""
        when :stdout then $stdout
        when IO, String then output
        when :file, nil
          require "tempfile"
          Tempfile.create([prefix, ".json"])
        else
          output.respond_to?(:write) ? output : raise(ArgumentError, "wrong output option: #{output.inspect}")
        end
      yield target
      target.flush if target.respond_to?(:flush)
      target unless output == :stdout
    end
  end
end
