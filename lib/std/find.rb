# Walks trees of files from the top down, in sorted order, without following symbolic links.
module Find
  VERSION = "0.2.0".freeze

  UNREADABLE_PATH_ERRORS = [Errno::ENOENT, Errno::EACCES, Errno::ENOTDIR, Errno::ELOOP, Errno::ENAMETOOLONG, Errno::EINVAL].freeze
  private_constant :UNREADABLE_PATH_ERRORS

  module_function

  def find(*roots, ignore_error: true)
    return Find.to_enum(:find, *roots, ignore_error:) unless block_given?

    pending = roots.map { |root| File.exist?(root) ? File.path(root).dup : raise(Errno::ENOENT, root.to_s) }
    while (path = pending.shift)
      catch(:prune) do
        yield path.dup
        begin
          names = File.lstat(path).directory? ? Dir.children(path, encoding: path.encoding) : []
          names.sort.reverse_each { |name| pending.unshift(File.join(path, name)) }
        rescue *UNREADABLE_PATH_ERRORS
          raise unless ignore_error
        end
      end
    end
  end

  # Skips whatever is under the path just yielded.
  def prune = throw(:prune)
end
