# autoload: true
# Finds the paths that match one pattern of `Dir.glob`, in order.
class Primitive::Glob
  include File::Constants

  # A part of the pattern, and the slashes that follow it. `name` is set if it can match only that name.
  class Segment
    attr_reader :pattern, :slashes, :name

    def initialize(pattern, slashes, escapes)
      @pattern, @slashes = pattern, slashes
      bytes = pattern.b
      return if (escapes ? bytes.gsub(/\\./mn, "") : bytes).match?(/[*?\[]/n)

      @name = escapes ? bytes.gsub(/\\(.?)/mn, '\1').force_encoding(pattern.encoding) : pattern
    end

    def recursive? = @pattern == "**" && !@slashes.empty?
  end

  def initialize(pattern, flags, base)
    pattern = pattern.to_path if pattern.respond_to?(:to_path)
    pattern = Primitive.to_str(pattern)
    if pattern.encoding.ascii_compatible? && pattern.b.include?("\0")
      raise ArgumentError, "nul-separated glob pattern is deprecated"
    end

    @pattern = Primitive::File.to_path(pattern)
    @encoding = @pattern.encoding == Encoding::US_ASCII ? Encoding.default_external : @pattern.encoding
    @flags = flags & (FNM_NOESCAPE | FNM_DOTMATCH)
    @base = base.nil? ? "" : Primitive::File.to_path(base)
    @base = "#{@base}/".force_encoding(@encoding) unless @base.empty?
  end

  def paths
    @paths = []
    Primitive::File.expand_braces(@pattern.dup.force_encoding(@encoding), @flags) { search_for(it) }
    @paths
  end

  private

  def search_for(pattern)
    return look_for(pattern) unless pattern.b.match?(%r{[*?\[\\]|/\z|\A\z}n)

    root = pattern.b[%r{\A/*}n].force_encoding(@encoding)
    segments = pattern.b.scan(%r{([^/]+)(/*)}n).map do |text, slashes|
      Segment.new(text.force_encoding(@encoding), slashes, @flags.nobits?(FNM_NOESCAPE))
    end
    @segments = segments.reject.with_index { |segment, index| segment.recursive? && segments[index + 1]&.recursive? }
    @prefix = root.empty? ? @base : ""
    return if pattern.empty?

    @paths << "/" if root.empty? && !@base.empty? && @segments.size == 1 && @segments[0].recursive? && File.directory?(@base)
    search(root, [0], true)
  end

  # `path` has no wildcard.
  def look_for(path)
    whole = path.start_with?("/") ? path : @base + path
    @paths << path.dup.force_encoding(@encoding) if File.exist?(whole) || File.symlink?(whole)
  end

  # Adds the matches in `folder`, which ends with a slash unless it is empty. `states` are the indexes of the
  # segments that could match its entries. `.` is an entry only until a wildcard has been passed.
  def search(folder, states, is_literal)
    states = states.flat_map { @segments[it]&.recursive? ? [it, it + 1] : it }.uniq
    @paths << folder if states.delete(@segments.size) && !folder.empty? && File.directory?(@prefix + folder)
    literal, wild = states.partition { @segments[it].name }
    names = literal.map { @segments[it].name }
    entries = wild.empty? ? {} : entries_of(folder)
    entries.delete("..")
    entries.delete(".") if !is_literal || (@flags.nobits?(FNM_DOTMATCH) && wild.any? { @segments[it].recursive? })
    (names.empty? ? entries.keys : entries.keys | names).sort!.each do |name|
      matched = literal.select { @segments[it].name == name }
      matched += wild.select { File.fnmatch?(@segments[it].pattern, name, @flags) } if entries.key?(name)
      visit(folder + name, name, entries[name], matched, is_literal && wild.empty?) unless matched.empty?
    end
  end

  # `is_folder` is nil if it is not yet known.
  def visit(path, name, is_folder, matched, is_literal)
    following = []
    slashes = "/"
    matched.each do |index|
      segment = @segments[index]
      if segment.recursive?
        is_folder = real_folder?(path) if is_folder.nil?
        following << index if is_folder && name != "."
      elsif segment.slashes.empty?
        @paths << path if !is_folder.nil? || File.exist?(@prefix + path) || File.symlink?(@prefix + path)
      else
        following << (index + 1)
        slashes = segment.slashes if is_literal
      end
    end
    search(path + slashes, following, is_literal) unless following.empty?
  end

  def real_folder?(path) = File.directory?(@prefix + path) && !File.symlink?(@prefix + path)

  def entries_of(folder)
    descriptor = Primitive::OS.open("#{@prefix}#{folder}.", Primitive::OS::O_DIRECTORY, 0)
    Primitive::OS.entries(descriptor, @encoding).to_h
  rescue Errno::ENOENT, Errno::ENOTDIR, Errno::EACCES, Errno::ELOOP, Errno::ENAMETOOLONG
    {}
  ensure
    Primitive::OS.close(descriptor) if descriptor
  end
end
