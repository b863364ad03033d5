require "optparse"

# Finds the versions of loaded libraries, for `--version=Name,Other` and `--version=all`.
class << OptionParser
  # Prints them and ends the program. False if there are none.
  def show_version(*packages)
    pattern = /\AV(?:ERSION|ersion)\z/
    found = []
    if packages == ["all"]
      search_const(Object, pattern) { |owner, _, version| found << [owner, version] }
    else
      packages.grep(/\A[A-Z]\w*(?:(?:::|\/)[A-Z]\w*)*\z/).each do |path|
        owner = each_const(path)
        name = owner.constants.grep(pattern).first
        found << [owner, owner.const_get(name)] if name
      rescue NameError
        next
      end
    end
    found.each do |owner, version|
      release = %i[Release RELEASE].find { |name| owner.const_defined?(name) }
      puts "#{ARGV.options.program_name}#{": #{owner}" unless owner == Object} version #{[version].join(".")}" \
           "#{" (#{owner.const_get(release)})" if release}"
    end
    found.empty? ? false : exit
  end

  # The constant at `path`.
  def each_const(path, base = Object)
    path.split(%r{::|/}).inject(base) do |owner, name|
      Module === owner ? owner.const_get(name) : raise(NameError, path)
    end
  end

  # Yields the owner, name and value of each constant in or under `root` whose name matches.
  def search_const(root, pattern)
    pending = [root]
    pending.each do |owner|
      owner.constants(false).each do |name|
        next if owner.autoload?(name) || !owner.const_defined?(name, false)

        value = owner.const_get(name, false)
        yield owner, name, value if pattern === name || pattern === name.to_s
        pending << value if Module === value && pending.none? { |seen| seen.equal?(value) }
      end
    end
  end
end
