# Programs count on these coming with tmpdir, but most never use them.
autoload :Etc, "etc"
autoload :FileUtils, "fileutils"

class Dir
  # Finds unused names for temporary files and folders.
  module Tmpname
    # As `String#delete` reads it.
    UNUSABLE_CHARS = "^,-.0-9A-Z_a-z~".freeze

    module_function

    def tmpdir = Dir.tmpdir

    # Yields paths until the block makes one without raising EEXIST, and returns that.
    def create(basename, folder = nil, max_try: nil, **options)
      parent = folder ? File.path(folder) : tmpdir
      raise ArgumentError, "empty parent path" if parent.empty?

      prefix, suffix = basename
      raise ArgumentError, "unexpected prefix: nil" if prefix.nil?

      prefix, suffix = { prefix:, suffix: }.map do |role, part|
        text = part.nil? ? "" : String.try_convert(part) or raise ArgumentError, "unexpected #{role}: #{part.inspect}"
        text.delete(UNUSABLE_CHARS)
      end
      (0...max_try).each do |failures|
        unique = "#{Time.now.strftime("%Y%m%d")}-#{Process.pid}-#{Random.urandom(4).unpack1("L").to_s(36)}"
        path = File.join(parent, "#{prefix}#{unique}#{suffix}")
        yield path, failures.nonzero?, options, folder
        return path
      rescue Errno::EEXIST
        next
      end
      raise "cannot generate temporary name using '#{basename}' under '#{parent}'"
    end
  end

  def self.tmpdir
    candidates = %w[TMPDIR TMP TEMP].to_h { |name| [name, ENV.fetch(name, "")] }.merge("/tmp" => "/tmp", "." => ".")
    candidates.each do |name, path|
      next if path.empty? || !File.exist?(path = File.expand_path(path))

      fault = if !File.directory?(path) then "is not a directory"
              elsif !File.writable?(path) then "is not writable"
              elsif File.world_writable?(path) && !File.sticky?(path) then "is world-writable"
              end
      return path unless fault

      warn "#{name} #{fault}: #{path}"
    end
    raise ArgumentError, "could not find a temporary directory"
  end

  def self.mktmpdir(basename = nil, *folder, **options)
    path = Tmpname.create(basename || "d", *folder, **options) { |candidate| mkdir(candidate, 0o700) }
    return path unless block_given?

    begin
      yield path.dup
    ensure
      parent = File.stat(File.dirname(path))
      # Anyone could have swapped the folder for a link to something else.
      if folder.first.nil? && parent.world_writable? && !parent.sticky?
        raise ArgumentError, "parent directory is world writable but not sticky: #{File.dirname(path)}"
      end

      FileUtils.remove_entry(path)
    end
  end
end
