# Why a file couldn't be loaded, and what to do about it. Programs match on the message, so that stays as CRuby has it
# for any file that CRuby might lack too. The rest is for people, and is worked out only when the error is shown.

class LoadError
  def detailed_message(did_you_mean: true, **options)
    title = super(**options)
    did_you_mean && !Primitive.hidden(Primitive, :hides_suggestions) ? title + Primitive::Require.advice_for(self) : title
  end
end

module Primitive::Require
  def self.load_error_message(feature)
    plain = "cannot load such file -- #{feature}"
    left_out(feature) ? "#{plain} (Balas doesn't have this library)" : plain
  end

  # What it is about, if `feature` is of a library of CRuby's that Balas is not going to have.
  def self.left_out(feature)
    case feature.b[%r{\A[^/.]*}]
    when "continuation" then "callcc"
    when "coverage" then "Coverage"
    when "fiddle" then "calling C"
    when "mkmf" then "building C extensions"
    when "ripper" then "Ripper"
    when "rubygems" then "the part of RubyGems that builds and installs gems"
    when "bundler" then "the part of Bundler that resolves and installs gems"
    end
  end

  def self.advice_for(error)
    feature = error.path
    return "" unless String === feature && error.message == load_error_message(feature)
    return "\nBalas leaves out #{left_out(feature)}. Run what needs it with CRuby." if left_out(feature)

    name = feature.delete_suffix(".rb").delete_suffix(".so")
    place = error.backtrace_locations&.first
    return advice_on_load(feature) if place&.label == "Kernel#load"

    advice_on_extension(name) || advice_on_working_directory(name) || advice_on_neighbour(name, place) ||
      advice_on_known_library(name) || advice_on_spelling(name) || advice_on_first_folder(name) || advice_on_gem(name) ||
      "\nThere is no file #{File.expand_path(name)}.rb. Check the path."
  rescue StandardError, SecurityError
    ""
  end

  def self.advice_on_extension(name)
    file = RUBY_PLATFORM.include?("darwin") ? "#{name}.bundle" : "#{name}.so"
    paths = name.start_with?("/") ? [file] : $LOAD_PATH.map { |folder| File.join(folder, file) }
    paths += Gem::Loader.extension_files(file) if finds_gems?
    found = paths.find { |path| File.file?(path) }
    "\n#{found} is a C extension, which Balas can't load. Use a gem in pure Ruby instead, or run this with CRuby." if found
  end

  def self.advice_on_working_directory(name)
    return if name.start_with?("/", ".") || !File.file?("#{name}.rb")

    "\nDid you mean?  ./#{name}\nThe working directory is not on $LOAD_PATH."
  end

  def self.advice_on_neighbour(name, place)
    return unless place&.absolute_path && !name.start_with?("/")
    return unless File.file?(File.expand_path("#{name}.rb", File.dirname(place.absolute_path)))

    "\nDid you mean?  require_relative #{name.delete_prefix("./").inspect}\n`require` doesn't look beside the file that calls it."
  end

  # `load` takes a file's whole name, and searches no gems.
  def self.advice_on_load(path)
    return "\nDid you mean?  #{path}.rb" if File.file?("#{path}.rb")

    (path.end_with?(".rb") && advice_on_spelling(path.delete_suffix(".rb"), true, ".rb")) ||
      "\nThere is no file #{File.expand_path(path)}. Check the path."
  end

  # Installing some gems wouldn't help, and others are called something else, or look like a typing mistake.
  def self.advice_on_known_library(name)
    case (first = name[%r{\A[^/]*}])
    when "bcrypt", "bootsnap", "curb", "dbm", "ffi", "gdbm", "grpc", "levenshtein", "msgpack", "mysql2", "nio", "nkf",
         "nokogiri", "oj", "ox", "pg", "prism", "puma", "rbs", "redcarpet", "rmagick", "rugged", "sassc", "sdbm", "sqlite3",
         "stackprof", "syslog", "trilogy", "unicorn", "win32ole", "yajl"
      "\n#{first} needs a C extension, which Balas can't load. Use a gem in pure Ruby instead, or run this with CRuby."
    when "byebug", "debug", "pry" then "\nBalas doesn't have #{first}. Write `binding.irb` where the program should stop."
    when "error_highlight", "syntax_suggest" then "\nBalas leaves out #{first}, and marks errors without it. Remove the require."
    when "haml", "mail", "rack", "rake", "slim", "thor", "tilt", "toml" then advice_on_gem(name, first) unless installed?(first)
    when /\Aacti(ve|on)_(support|record|model|job|view|mailer)\z/ then advice_on_gem(name, first.delete("_")) unless installed?(first.delete("_"))
    when "net", "test" then advice_on_gem(name, name.tr("/", "-")) if name.match?(%r{\A(net/(ftp|imap|ldap|pop|scp|sftp|smtp|ssh|telnet)|test/unit)\z})
    end
  end

  def self.installed?(gem) = finds_gems? && Gem::Specification.stubs_for(gem).any?

  # Names in one folder have much in common, so only the last part is compared.
  def self.advice_on_spelling(name, is_explicit = name.start_with?("/", "."), ending = "")
    folder, last_name = File.split(name)
    corrections = DidYouMean::SpellChecker.new(dictionary: names_in(folder, is_explicit)).correct(last_name)
    corrections.map! { |correction| name.delete_suffix(last_name) + correction + ending }
    DidYouMean.formatter.message_for(corrections) if corrections.any?
  end

  # Such as `active_suport/all`.
  def self.advice_on_first_folder(name)
    first, rest = name.split("/", 2)
    return if rest.nil? || name.start_with?("/", ".", "~")

    roots = $LOAD_PATH + (finds_gems? ? Gem::Loader.available.flat_map(&:full_require_paths) : [])
    files = library_names + roots.flat_map { |base| Dir.glob("*/", base:).map { |folder| folder + rest }.select { |file| File.file?("#{base}/#{file}.rb") } }
    folders = files.filter_map { |file| file.delete_suffix(".rb")[%r{\A([^/]+)/#{Regexp.escape(rest)}\z}, 1] }
    corrections = DidYouMean::SpellChecker.new(dictionary: folders).correct(first)
    DidYouMean.formatter.message_for(corrections.map { |folder| "#{folder}/#{rest}" }) if corrections.any?
  end

  # What could be required from `folder`.
  def self.names_in(folder, is_explicit)
    files = (is_explicit ? ["."] : $LOAD_PATH).flat_map { |base| Dir.glob("*.rb", base: File.expand_path(folder, base)) }
    libraries = is_explicit ? [] : library_names
    libraries += Gem::Loader.available.map(&:name) if finds_gems? && !is_explicit
    (files + libraries.select { |name| File.dirname(name) == folder }).map { |name| File.basename(name, ".rb") }
  end

  def self.advice_on_gem(name, gem = name[%r{\A[\w.-]+}])
    return if name.start_with?("/", ".", "~")
    return "\nGems are not searched with --disable-gems." unless finds_gems?
    return "\nNo gem in the bundle has it. Add its gem to the Gemfile, and run `bundle install`." if Gem::Loader.bundled?
    return "\nThe #{gem} that is built into Balas has no such file." if built_in?(gem)
    return "\nThe gem #{gem} is installed, but has no such file." if installed?(gem)

    "\nNo installed gem has this file. If its gem is called #{gem}, install it with `gem install #{gem}`."
  end
end
