require "fileutils/tree"
require "fileutils/mode"
require "fileutils/streams"

# The shell's commands for files. With `verbose:` each prints what it does, and with `noop:` it does nothing.
#
# Programs include this module, even in Object, so the names of its helpers start with `fu_` or end with `_`.
module FileUtils
  VERSION = "1.8.0".freeze

  def pwd = Dir.pwd

  def cd(folder, verbose: nil, &block)
    fu_announce(verbose, "cd", folder)
    Dir.chdir(folder, &block).tap { fu_announce(verbose && block, "cd -") }
  end

  def uptodate?(target, sources)
    File.exist?(target) && sources.all? { |source| !File.exist?(source) || File.mtime(source) < File.mtime(target) }
  end

  def mkdir(list, mode: nil, noop: nil, verbose: nil)
    fu_announce(verbose, "mkdir", mode && format("-m %03o", mode), list)
    Tree_.paths(list).each { |path| Tree_.make_folder(path, mode) } unless noop
  end

  def mkdir_p(list, mode: nil, noop: nil, verbose: nil)
    fu_announce(verbose, "mkdir -p", mode && format("-m %03o", mode), list)
    Tree_.paths(list).each { |path| Tree_.make_folders(path, mode) unless noop }
  end

  def rmdir(list, parents: nil, noop: nil, verbose: nil)
    fu_announce(verbose, "rmdir", Tree_.flags(p: parents), list)
    return if noop

    Tree_.paths(list).each do |path|
      Dir.rmdir(path)
      Tree_.remove_empty_parents(path) if parents
    end
  end

  def touch(list, noop: nil, verbose: nil, mtime: nil, nocreate: nil)
    fu_announce(verbose, "touch", Tree_.flags(c: nocreate), mtime&.strftime("-t %Y%m%d%H%M.%S"), list)
    return if noop

    Tree_.paths(list).each do |path|
      File.write(path, "", mode: "a") unless nocreate || File.exist?(path)
      File.utime(mtime, mtime, path)
    end
  end

  def ln(sources, target, force: nil, noop: nil, verbose: nil)
    fu_announce(verbose, "ln", Tree_.flags(f: force), sources, target)
    return if noop

    Tree_.each_destination(sources, target) do |from, to|
      Tree_.make_way(from, to) if force
      File.link(from, to)
    end
  end

  def ln_s(sources, target, force: nil, relative: false, target_directory: true, noop: nil, verbose: nil)
    return ln_sr(sources, target, target_directory:, force:, noop:, verbose:) if relative

    fu_announce(verbose, "ln", Tree_.flags(s: true, f: force, T: !target_directory), sources, target)
    return if noop

    Tree_.each_destination(sources, target, into_folder: target_directory) do |from, to|
      remove_file(to, true) if force
      File.symlink(from, to)
    end
  end

  def ln_sf(sources, target, noop: nil, verbose: nil) = ln_s(sources, target, force: true, noop:, verbose:)

  def ln_sr(sources, target, target_directory: true, force: nil, noop: nil, verbose: nil)
    Tree_.each_destination(sources, target, into_folder: target_directory) do |from, to|
      link = Tree_.relative_link(from, to)
      fu_announce(verbose, "ln", Tree_.flags(s: true, f: force, T: !target_directory), link, to)
      next if noop

      remove_file(to, true) if force
      File.symlink(link, to)
    end
  end

  def cp(sources, target, preserve: nil, noop: nil, verbose: nil)
    fu_announce(verbose, "cp", Tree_.flags(p: preserve), sources, target)
    Tree_.each_transfer(sources, target) { |from, to| copy_file(from, to, preserve) } unless noop
  end

  def cp_r(sources, target, preserve: nil, noop: nil, verbose: nil, dereference_root: true, remove_destination: nil)
    fu_announce(verbose, "cp", Tree_.flags(r: true, p: preserve), remove_destination && "--remove-destination",
                sources, target)
    return if noop

    Tree_.each_transfer(sources, target) do |from, to|
      copy_entry(from, to, preserve, dereference_root, remove_destination)
    end
  end

  def cp_lr(sources, target, noop: nil, verbose: nil, dereference_root: true, remove_destination: false)
    fu_announce(verbose, "cp -lr", remove_destination && "--remove-destination", sources, target)
    return if noop

    Tree_.each_transfer(sources, target) { |from, to| link_entry(from, to, dereference_root, remove_destination) }
  end

  def copy_entry(source, target, preserve = false, dereference_root = false, remove_destination = false)
    source = dereference_root ? File.realpath(source) : File.path(source)
    Tree_.mirror(source, File.path(target), preserve:, replace: remove_destination) { |from, to| Tree_.copy(from, to) }
  end

  def link_entry(source, target, dereference_root = false, remove_destination = false)
    source = dereference_root ? File.realpath(source) : File.path(source)
    Tree_.mirror(source, File.path(target), replace: remove_destination) { |from, to| File.link(from, to) }
  end

  def copy_file(source, target, preserve = false, dereference = true)
    Tree_.copy_contents(source, target)
    Tree_.copy_metadata(dereference ? File.stat(source) : File.lstat(source), target) if preserve
  end

  def copy_stream(source, target) = fu_copy_stream0(source, target)

  def install(sources, target, mode: nil, owner: nil, group: nil, preserve: nil, noop: nil, verbose: nil)
    fu_announce(verbose, "install -c", Tree_.flags(p: preserve), mode && "-m #{Mode_.describe(mode)}",
                owner && "-o #{owner}", group && "-g #{group}", sources, target)
    return if noop

    Tree_.make_folders(target, nil) if File.path(target).end_with?("/")
    Tree_.each_transfer(sources, target) do |from, to|
      next if File.exist?(to) && compare_file(from, to)

      stat = File.stat(from)
      remove_file(to, true)
      Tree_.make_folders(File.dirname(to), nil)
      copy_file(from, to)
      File.utime(stat.atime, stat.mtime, to) if preserve
      File.chmod(String === mode ? Mode_.resolve(mode, stat) : mode, to) if mode
      File.chown(*Mode_.owner_ids(owner, group), to) if owner || group
    end
  end

  def mv(sources, target, force: nil, noop: nil, verbose: nil, secure: nil)
    fu_announce(verbose, "mv", Tree_.flags(f: force), sources, target)
    return if noop

    Tree_.each_transfer(sources, target) do |from, to|
      Tree_.tolerating(force) do
        raise Errno::EEXIST, to if Tree_.folder?(to)

        File.rename(from, to)
      rescue Errno::EXDEV, Errno::EPERM
        copy_entry(from, to, true)
        secure ? remove_entry_secure(from, force) : remove_entry(from, force)
      end
    end
  end

  def rm(list, force: nil, noop: nil, verbose: nil)
    fu_announce(verbose, "rm", Tree_.flags(f: force), list)
    Tree_.paths(list).each { |path| remove_file(path, force) } unless noop
  end

  def rm_f(list, noop: nil, verbose: nil) = rm(list, force: true, noop:, verbose:)

  def rm_r(list, force: nil, noop: nil, verbose: nil, secure: nil)
    fu_announce(verbose, "rm", Tree_.flags(r: true, f: force), list)
    Tree_.paths(list).each { |path| secure ? remove_entry_secure(path, force) : remove_entry(path, force) } unless noop
  end

  def rm_rf(list, noop: nil, verbose: nil, secure: nil) = rm_r(list, force: true, noop:, verbose:, secure:)

  def remove_file(path, force = false) = Tree_.tolerating(force) { File.unlink(path) }

  def remove_entry(path, force = false)
    Tree_.tolerating(force) do
      next File.unlink(path) unless Tree_.folder?(path)

      Tree_.children(path).each { |child| remove_entry(child, force) }
      Dir.rmdir(path)
    end
  end

  # Takes each folder over before emptying it, so that no one else can swap part of it for a link meanwhile.
  def remove_entry_secure(path, force = false)
    Tree_.tolerating(force) do
      Tree_.walk(path) { |entry| Tree_.seize(entry) if Tree_.folder?(entry) }
      remove_entry(path, force)
    end
  end

  def remove_dir(path, force = false)
    raise Errno::ENOTDIR, File.path(path) unless force || File.directory?(path)

    remove_entry(path, force)
  end

  def compare_file(one, other)
    File.size(one) == File.size(other) &&
      File.open(one, "rb") { |first| File.open(other, "rb") { |second| compare_stream(first, second) } }
  end

  def compare_stream(one, other)
    size = fu_stream_blksize(one, other) * 16
    loop do
      chunk = one.read(size)
      return false unless chunk == other.read(size)
      return true unless chunk
    end
  end

  def chmod(mode, list, noop: nil, verbose: nil)
    fu_announce(verbose, "chmod", Mode_.describe(mode), list)
    Tree_.paths(list).each { |path| Mode_.apply(mode, path) } unless noop
  end

  def chmod_R(mode, list, noop: nil, verbose: nil, force: nil)
    fu_announce(verbose, "chmod", Tree_.flags(R: true, f: force), Mode_.describe(mode), list)
    return if noop

    Tree_.paths(list).each { |root| Tree_.walk(root) { |path| Tree_.tolerating(force) { Mode_.apply(mode, path) } } }
  end

  def chown(user, group, list, noop: nil, verbose: nil)
    fu_announce(verbose, "chown", group ? "#{user}:#{group}" : user || ":", list)
    Tree_.paths(list).each { |path| File.lchown(*Mode_.owner_ids(user, group), path) } unless noop
  end

  def chown_R(user, group, list, noop: nil, verbose: nil, force: nil)
    fu_announce(verbose, "chown", Tree_.flags(R: true, f: force), group ? "#{user}:#{group}" : user || ":", list)
    return if noop

    ids = Mode_.owner_ids(user, group)
    Tree_.paths(list).each { |root| Tree_.walk(root) { |path| Tree_.tolerating(force) { File.lchown(*ids, path) } } }
  end

  { pwd: %i[getwd], cd: %i[chdir], mkdir_p: %i[mkpath makedirs], ln: %i[link], ln_s: %i[symlink], cp: %i[copy],
    mv: %i[move], rm: %i[remove], rm_f: %i[safe_unlink], rm_rf: %i[rmtree], compare_file: %i[identical? cmp] }
    .each { |name, aliases| aliases.each { |other| alias_method other, name } }

  METHODS = instance_methods(false)
  module_function(*METHODS)

  # Each command's name, and its keywords.
  OPT_TABLE = METHODS.to_h do |name|
    [name.to_s, instance_method(name).parameters.filter_map { |kind, keyword| keyword if kind == :key }]
  end

  LOW_METHODS = METHODS.reject { |name| OPT_TABLE[name.to_s].include?(:noop) }

  def self.private_module_function(name)
    module_function name
    private_class_method name
  end

  def fu_output_message(message) = (@fileutils_output || $stdout).puts("#{@fileutils_label}#{message}")
  def fu_announce(verbose, *words) = (fu_output_message(words.flatten.select(&:itself).join(" ")) if verbose)

  # For libraries that add commands of their own.
  def fu_list(list) = Tree_.paths(list)
  def fu_each_src_dest(sources, target) = Tree_.each_transfer(sources, target) { |from, to| yield from, to, File.stat(from) }

  %i[fu_output_message fu_announce fu_list fu_each_src_dest].each { |name| private_module_function name }

  def self.commands = OPT_TABLE.keys

  def self.options = OPT_TABLE.values.flatten.uniq.map(&:to_s)

  def self.options_of(name) = OPT_TABLE.fetch(name.to_s).map(&:to_s)

  def self.have_option?(name, option)
    OPT_TABLE.fetch(name.to_s) { raise ArgumentError, "no such method: #{name}" }.include?(option)
  end

  def self.collect_method(option) = OPT_TABLE.select { |_, keywords| keywords.include?(option) }.keys

  %i[Verbose NoWrite DryRun LowMethods].each { |name| autoload name, "fileutils/variants" }
end
