module FileUtils
  # The steps that the commands share, each on one entry of a folder.
  module Tree_
    module_function

    def paths(list) = [list].flatten.map { |path| File.path(path) }

    # "-rf" for `r: true, f: true`, or nil if none is on.
    def flags(switches) = ("-#{switches.select { |_, on| on }.keys.join}" if switches.values.any?)

    def tolerating(force)
      yield
    rescue SystemCallError
      raise unless force
    end

    # A link to a folder isn't one.
    def folder?(path) = File.directory?(path) && !File.symlink?(path)

    def children(path) = Dir.children(path, encoding: File.path(path).encoding).map { |name| File.join(path, name) }

    def walk(path, &block)
      yield path
      children(path).each { |child| walk(child, &block) } if folder?(path)
    end

    # Yields each source with the path that it goes to, which is inside `target` if that is a folder.
    def each_destination(sources, target, into_folder: true)
      target = File.path(target)
      inside = ->(source) { File.join(target, File.basename(source)) }
      several = Array.try_convert(sources)
      return yield File.path(sources), into_folder && File.directory?(target) ? inside.call(sources) : target unless several
      raise ArgumentError, "extra target #{several}" if !into_folder && several.size > 1

      paths(several).each { |source| yield source, into_folder ? inside.call(source) : target }
    end

    # Removes `target` so that a link to `source` can take its place, unless that would lose the file.
    def make_way(source, target)
      same_place = File.basename(source) == File.basename(target) && File.identical?(File.dirname(source), File.dirname(target))
      raise ArgumentError, "same file: #{source} and #{target}" if same_place

      tolerating(true) { File.unlink(target) }
    end

    def each_transfer(sources, target)
      each_destination(sources, target) do |from, to|
        raise Errno::ELOOP, from if from == to && looped?(from)
        raise ArgumentError, "same file: #{from} and #{to}" if File.identical?(from, to)

        yield from, to
      end
    end

    def looped?(path)
      !File.stat(path)
    rescue SystemCallError => e
      Errno::ELOOP === e
    end

    def make_folder(path, mode)
      Dir.mkdir(path, mode || 0o777)
      File.chmod(mode, path) if mode
    end

    def make_folders(path, mode)
      return if File.directory?(path)

      make_folders(File.dirname(path), mode) unless File.dirname(path) == path
      # Another process may be making the same folder.
      begin
        make_folder(path, mode)
      rescue SystemCallError
        raise unless File.directory?(path)
      end
    end

    def remove_empty_parents(path)
      Dir.rmdir(path) until [".", "/"].include?(path = File.dirname(path))
    rescue Errno::ENOTEMPTY, Errno::EINVAL, Errno::ENOENT
      nil
    end

    def relative_link(source, link) = resolve(source).relative_path_from(resolve(File.dirname(link))).to_s

    # The absolute path, with links followed as far as it exists.
    def resolve(path)
      File.exist?(path) ? Pathname(File.realpath(path)) : resolve(File.dirname(path)) + File.basename(path)
    end

    def seize(folder)
      File.open(folder, File::RDONLY | File::NOFOLLOW) do |opened|
        opened.chown(Process.euid, -1) unless opened.stat.owned?
        opened.chmod(0o700)
      end
    end

    # Makes the folders under `source` again under `target`, and yields every other entry with its new path.
    def mirror(source, target, preserve: false, replace: false, &block)
      stat = File.lstat(source)
      if stat.directory?
        if File.realdirpath(target).start_with?(File.join(File.realpath(source), ""))
          raise ArgumentError, "cannot copy directory #{source} to itself #{target}"
        end

        Dir.mkdir(target) unless File.directory?(target)
        children(source).each do |child|
          mirror(child, File.join(target, File.basename(child)), preserve:, replace:, &block)
        end
      else
        File.unlink(target) if replace && (File.file?(target) || File.symlink?(target))
        yield source, target
      end
      copy_metadata(stat, target) if preserve
    end

    def copy(source, target)
      case kind = File.ftype(source)
      when "file" then copy_contents(source, target)
      when "link" then File.symlink(File.readlink(source), target)
      when "fifo" then File.mkfifo(target, File.stat(source).mode)
      when "socket" then copy_socket(source, target)
      else raise "cannot handle #{kind} file"
      end
    end

    def copy_socket(source, target)
      require "socket"
      UNIXServer.new(target).close
      File.chmod(File.stat(source).mode, target)
    end

    def copy_contents(source, target)
      File.open(source, "rb") do |input|
        raise Errno::EISDIR, File.path(source) if input.stat.directory?

        File.open(target, "wb", input.stat.mode) { |output| IO.copy_stream(input, output) }
      end
    end

    def copy_metadata(stat, target)
      mode = stat.mode
      File.lutime(stat.atime, stat.mtime, target)
      begin
        File.lchown(stat.uid, stat.gid, target)
      rescue Errno::EPERM, Errno::EACCES
        # A file that can't keep its owner must not run as its new one.
        mode &= 0o1777
      end
      File.chmod(mode, target) unless stat.symlink?
    end
  end
  private_constant :Tree_
end
