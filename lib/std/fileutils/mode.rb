module FileUtils
  # Permissions, as numbers or as `chmod` spells them, and owners.
  module Mode_
    WHO = { "u" => 0o4700, "g" => 0o2070, "o" => 0o1007, "a" => 0o7777 }.freeze
    RIGHTS = { "r" => 0o444, "w" => 0o222, "x" => 0o111, "s" => 0o6000, "t" => 0o1000 }.freeze
    SHIFTS = { "u" => 6, "g" => 3, "o" => 0 }.freeze

    module_function

    def describe(mode) = String === mode ? mode : mode.to_s(8)

    # A symbolic link has no permissions of its own.
    def apply(mode, path)
      File.chmod(String === mode ? resolve(mode, File.stat(path)) : mode, path) unless File.symlink?(path)
    end

    # The number that "u=rw,go-w" or the like makes of the file's present mode.
    def resolve(text, stat)
      text.split(",").inject(stat.mode & 0o7777) do |mode, clause|
        who, *changes = clause.sub(/\A(?=[=+-])/, "a").split(/(?=[=+-])/)
        raise ArgumentError, "invalid file mode: #{text}" if changes.empty?

        mask = who.each_char.inject(0) do |bits, letter|
          bits | WHO.fetch(letter) { raise ArgumentError, "invalid 'who' symbol in file mode: #{letter}" }
        end
        changes.inject(mode) { |current, change| changed(current, change, mask, stat.directory?) }
      end
    end

    def changed(mode, change, mask, folder)
      bits = mask & change[1..].each_char.inject(0) { |all, letter| all | right(letter, mode, folder) }
      case change[0]
      when "+" then mode | bits
      when "-" then mode & ~bits
      else (mode & ~mask) | bits
      end
    end

    def right(letter, mode, folder)
      return folder ? 0o111 : 0 if letter == "X"
      return ((mode >> SHIFTS[letter]) & 7) * 0o111 if SHIFTS.key?(letter)

      RIGHTS.fetch(letter) { raise ArgumentError, "invalid 'perm' symbol in file mode: #{letter}" }
    end

    def owner_ids(user, group) = [id_of(user) { Etc.getpwnam(user).uid }, id_of(group) { Etc.getgrnam(group).gid }]

    def id_of(owner)
      return owner unless String === owner
      return owner.to_i if owner.match?(/\A\d+\z/)

      require "etc"
      yield
    end
  end
  private_constant :Mode_
end
