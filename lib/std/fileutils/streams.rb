module FileUtils
  # Reading streams in blocks. Libraries that extend FileUtils call these by name.
  module StreamUtils_
    private

    def fu_windows? = File::ALT_SEPARATOR == "\\"
    def fu_copy_stream0(source, target, _block_size = nil) = IO.copy_stream(source, target)
    def fu_default_blksize = 1024
    def fu_blksize(stat) = stat.blksize&.nonzero?

    def fu_stream_blksize(*streams)
      streams.filter_map { |stream| fu_blksize(stream.stat) if stream.respond_to?(:stat) }.first || fu_default_blksize
    end
  end

  include StreamUtils_
  extend StreamUtils_
end
