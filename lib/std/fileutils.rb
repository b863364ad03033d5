require "fileutils/entry"
require "fileutils/mode"

# The shell's commands for files. With `verbose:` each prints what it does, and with `noop:` it does nothing.
module FileUtils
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
    Entry.paths(list).each { |path| Entry.make_folder(path, mode) } unless noop
  end

  def mkdir_p(list, mode: nil, noop: nil, verbose: nil)
    fu_announce(verbose, "mkdir -p", mode && format("-m %03o", mode), list)
    Entry.paths(list).each { |path| Entry.make_folders(path, mode) unless noop }
  end

  def rmdir(list, parents: nil, noop: nil, verbose: nil)
    fu_announce(verbose, "rmdir", Entry.flags(p: parents), list)
    return if noop

    Entry.paths(list).each do |path|
      Dir.rmdir(path)
      Entry.remove_empty_parents(path) if parents
    end
  end

  def touch(list, noop: nil, verbose: nil, mtime: nil, nocreate: nil)
    fu_announce(verbose, "touch", Entry.flags(c: nocreate), mtime&.strftime("-t %Y%m%d%H%M.%S"), list)
    return if noop

    Entry.paths(list).each do |path|
      File.write(path, "", mode: "a") unless nocreate || File.exist?(path)
      File.utime(mtime, mtime, path)
    end
  end

  def ln(sources, target, force: nil, noop: nil, verbose: nil)
    fu_announce(verbose, "ln", Entry.flags(f: force), sources, target)
    return if noop

    Entry.each_transfer(sources, target) do |from, to|
      remove_file(to, true) if force
      File.link(from, to)
    end
  end

  def ln_s(sources, target, force: nil, relative: false, target_directory: true, noop: nil, verbose: nil)
    fu_announce(verbose, "ln", Entry.flags(s: true, f: force, r: relative, T: !target_directory), sources, target)
    return if noop

    Entry.each_destination(sources, target, into_folder: target_directory) do |from, to|
      remove_file(to, true) if force
      File.symlink(relative ? Entry.relative_link(from, to) : from, to)
    end
  end

  def ln_sf(sources, target, noop: nil, verbose: nil) = ln_s(sources, target, force: true, noop:, verbose:)

  def ln_sr(sources, target, target_directory: true, force: nil, noop: nil, verbose: nil)
    ln_s(sources, target, relative: true, target_directory:, force:, noop:, verbose:)
  end

  def cp(sources, target, preserve: nil, noop: nil, verbose: nil)
    fu_announce(verbose, "cp", Entry.flags(p: preserve), sources, target)
    Entry.each_transfer(sources, target) { |from, to| copy_file(from, to, preserve) } unless noop
  end

  def cp_r(sources, target, preserve: nil, noop: nil, verbose: nil, dereference_root: true, remove_destination: nil)
    fu_announce(verbose, "cp", Entry.flags(r: true, p: preserve), remove_destination && "--remove-destination",
                sources, target)
    return if noop

    Entry.each_transfer(sources, target) do |from, to|
      copy_entry(from, to, preserve, dereference_root, remove_destination)
    end
  end

  def cp_lr(sources, target, noop: nil, verbose: nil, dereference_root: true, remove_destination: false)
    fu_announce(verbose, "cp -lr", remove_destination && "--remove-destination", sources, target)
    return if noop

    Entry.each_transfer(sources, target) { |from, to| link_entry(from, to, dereference_root, remove_destination) }
  end

  def copy_entry(source, target, preserve = false, dereference_root = false, remove_destination = false)
    source = dereference_root ? File.realpath(source) : File.path(source)
    Entry.mirror(source, File.path(target), preserve:, replace: remove_destination) { |from, to| Entry.copy(from, to) }
  end

  def link_entry(source, target, dereference_root = false, remove_destination = false)
    source = dereference_root ? File.realpath(source) : File.path(source)
    Entry.mirror(source, File.path(target), replace: remove_destination) { |from, to| File.link(from, to) }
  end

  def copy_file(source, target, preserve = false, dereference = true)
    Entry.copy_contents(source, target)
    Entry.copy_metadata(dereference ? File.stat(source) : File.lstat(source), target) if preserve
  end

  def copy_stream(source, target) = IO.copy_stream(source, target)

  def install(sources, target, mode: nil, owner: nil, group: nil, preserve: nil, noop: nil, verbose: nil)
    fu_announce(verbose, "install -c", Entry.flags(p: preserve), mode && "-m #{Mode.describe(mode)}",
                owner && "-o #{owner}", group && "-g #{group}", sources, target)
    return if noop

    Entry.make_folders(target, nil) if File.path(target).end_with?("/")
    Entry.each_transfer(sources, target) do |from, to|
      next if File.exist?(to) && compare_file(from, to)

      remove_file(to, true)
      Entry.make_folders(File.dirname(to), nil)
      copy_file(from, to)
      File.utime(File.atime(from), File.mtime(from), to) if preserve
      Mode.apply(mode, to) if mode
      File.chown(*Mode.owner_ids(owner, group), to) if owner || group
    end
  end

  def mv(sources, target, force: nil, noop: nil, verbose: nil, secure: nil)
    fu_announce(verbose, "mv", Entry.flags(f: force), sources, target)
    return if noop

    Entry.each_transfer(sources, target) do |from, to|
      Entry.tolerating(force) do
        raise Errno::EEXIST, to if Entry.folder?(to)

        File.rename(from, to)
      rescue Errno::EXDEV, Errno::EPERM
        copy_entry(from, to, true)
        secure ? remove_entry_secure(from, force) : remove_entry(from, force)
      end
    end
  end

  def rm(list, force: nil, noop: nil, verbose: nil)
    fu_announce(verbose, "rm", Entry.flags(f: force), list)
    Entry.paths(list).each { |path| remove_file(path, force) } unless noop
  end

  def rm_f(list, noop: nil, verbose: nil) = rm(list, force: true, noop:, verbose:)

  def rm_r(list, force: nil, noop: nil, verbose: nil, secure: nil)
    fu_announce(verbose, "rm", Entry.flags(r: true, f: force), list)
    Entry.paths(list).each { |path| secure ? remove_entry_secure(path, force) : remove_entry(path, force) } unless noop
  end

  def rm_rf(list, noop: nil, verbose: nil, secure: nil) = rm_r(list, force: true, noop:, verbose:, secure:)

  def remove_file(path, force = false) = Entry.tolerating(force) { File.unlink(path) }

  def remove_entry(path, force = false)
    Entry.tolerating(force) do
      next File.unlink(path) unless Entry.folder?(path)

      Entry.children(path).each { |child| remove_entry(child, force) }
      Dir.rmdir(path)
    end
  end

  # Takes each folder over before emptying it, so that no one else can swap part of it for a link meanwhile.
  def remove_entry_secure(path, force = false)
    Entry.tolerating(force) do
      Entry.walk(path) { |entry| Entry.seize(entry) if Entry.folder?(entry) }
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
    loop do
      chunk = one.read(1 << 16)
      return false unless chunk == other.read(1 << 16)
      return true unless chunk
    end
  end

  def chmod(mode, list, noop: nil, verbose: nil)
    fu_announce(verbose, "chmod", Mode.describe(mode), list)
    Entry.paths(list).each { |path| Mode.apply(mode, path) } unless noop
  end

  def chmod_R(mode, list, noop: nil, verbose: nil, force: nil)
    fu_announce(verbose, "chmod", Entry.flags(R: true, f: force), Mode.describe(mode), list)
    return if noop

    Entry.paths(list).each { |root| Entry.walk(root) { |path| Entry.tolerating(force) { Mode.apply(mode, path) } } }
  end

  def chown(user, group, list, noop: nil, verbose: nil)
    fu_announce(verbose, "chown", group ? "#{user}:#{group}" : user || ":", list)
    Entry.paths(list).each { |path| File.lchown(*Mode.owner_ids(user, group), path) } unless noop
  end

  def chown_R(user, group, list, noop: nil, verbose: nil, force: nil)
    fu_announce(verbose, "chown", Entry.flags(R: true, f: force), group ? "#{user}:#{group}" : user || ":", list)
    return if noop

    ids = Mode.owner_ids(user, group)
    Entry.paths(list).each { |root| Entry.walk(root) { |path| Entry.tolerating(force) { File.lchown(*ids, path) } } }
  end

  { pwd: %i[getwd], cd: %i[chdir], mkdir_p: %i[mkpath makedirs], ln: %i[link], ln_s: %i[symlink], cp: %i[copy],
    mv: %i[move], rm: %i[remove], rm_f: %i[safe_unlink], rm_rf: %i[rmtree], compare_file: %i[identical? cmp] }
    .each { |name, aliases| aliases.each { |other| alias_method other, name } }

  # Each command's name, and its keywords.
  OPT_TABLE = instance_methods(false).to_h do |name|
    [name.to_s, instance_method(name).parameters.filter_map { |kind, keyword| keyword if kind == :key }]
  end

  def fu_output_message(message) = (@fileutils_output || $stdout).puts("#{@fileutils_label}#{message}")

  def fu_announce(verbose, *words) = (fu_output_message(words.flatten.select(&:itself).join(" ")) if verbose)

  module_function(*instance_methods(false))
  private_class_method :fu_output_message, :fu_announce

  def self.commands = OPT_TABLE.keys

  def self.options = OPT_TABLE.values.flatten.uniq.map(&:to_s)

  def self.options_of(name) = OPT_TABLE.fetch(name.to_s).map(&:to_s)

  def self.have_option?(name, option)
    OPT_TABLE.fetch(name.to_s) { raise ArgumentError, "no such method: #{name}" }.include?(option)
  end

  def self.collect_method(option) = OPT_TABLE.select { |_, keywords| keywords.include?(option) }.keys

  # The same commands, with some options always on.
  { Verbose: { verbose: true }, NoWrite: { noop: true }, DryRun: { noop: true, verbose: true } }.each do |title, fixed|
    const_set(title, Module.new).module_eval do
      include FileUtils

      OPT_TABLE.each do |name, keywords|
        writes_silently = fixed[:noop] && name.match?(/\A(?:copy|link|remove)_/)
        define_method(name) do |*arguments, **options, &block|
          super(*arguments, **options, **fixed.slice(*keywords), &block) unless writes_silently
        end
      end
      extend self
      private(*OPT_TABLE.keys)
      public_class_method(*OPT_TABLE.keys)
    end
  end
end
