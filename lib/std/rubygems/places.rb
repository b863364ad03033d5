module Gem
  # Where gems are installed. A *home* is a folder that has `gems/` and `specifications/`.
  module Places
    USER_HOMES = %w[.gem/ruby/*].freeze
    # Those of the tools that install several Rubies.
    MANAGED_HOMES = %w[.rbenv/versions/* .asdf/installs/ruby/* .local/share/mise/installs/ruby/*].freeze
    SYSTEM_HOMES = %w[
      /var/lib/gems/* /usr/local/lib/ruby/gems/* /usr/lib/ruby/gems/* /usr/share/rubygems-integration/*
      /usr/lib/*-linux-*/rubygems-integration/* /usr/local/share/gems /usr/share/gems
      /opt/homebrew/lib/ruby/gems/* /Library/Ruby/Gems/*
    ].freeze
    # Debian puts some gems' files here, all together.
    VENDOR_FOLDERS = %w[/usr/local/lib/site_ruby /usr/lib/ruby/vendor_ruby].freeze

    @variables = {}

    class << self
      # What takes the place of the environment's GEM_HOME and GEM_PATH.
      attr_writer :variables #: Hash[String, String]

      # The best first.
      #: () -> Array[String]
      def homes
        named = [variable("GEM_HOME"), *variable("GEM_PATH")&.split(":")].compact.reject(&:empty?)
        named.map { |home| File.expand_path(home) } | (uses_defaults? ? default_homes : [])
      end

      #: () -> Array[String]
      def default_homes
        @default_homes ||= [
          *matches("gem/ruby/*", data_folder),
          *USER_HOMES.flat_map { |glob| matches(glob, home_folder) },
          *matches("lib/ruby/gems/*", ruby_prefix),
          *MANAGED_HOMES.flat_map { |glob| matches("#{glob}/lib/ruby/gems/*", home_folder) },
          *SYSTEM_HOMES.flat_map { |glob| matches(glob.delete_prefix("/"), "/") }
        ].uniq.freeze
      end

      def main_home = variable("GEM_HOME")&.then { |home| File.expand_path(home) } || system_home #: String
      def system_home = default_homes.find { |home| !home.start_with?("#{home_folder}/") } || user_home #: String
      def user_home = File.join(data_folder, "gem/ruby", Gem.ruby_api_version) #: String
      def data_folder = variable("XDG_DATA_HOME") || File.join(home_folder, ".local/share") #: String
      def vendor_folders = uses_defaults? ? VENDOR_FOLDERS : [] #: Array[String]

      # Those that compiled C extensions are put in.
      #: () -> Array[String]
      def extension_folders
        of_gems = homes.flat_map { |home| matches("extensions/*/*/*", home) }
        uses_defaults? ? of_gems + matches("*-linux-*/ruby/{,vendor_ruby/}[0-9]*", "/usr/lib") : of_gems
      end

      #: () -> String
      def home_folder
        Dir.home
      rescue ArgumentError
        "/"
      end

      # The paths under `base` that match `glob`. Among those for several Rubies, the newest one's is first.
      #: (String, String?) -> Array[String]
      def matches(glob, base)
        return [] unless base

        newest_first = Dir.glob(glob, base:).sort_by { |path| path.b.scan(/\d+/).map(&:to_i) }.reverse
        newest_first.map { |path| File.join(base, path) }
      end

      def forget = @default_homes = nil #: void

      private

      #: (String) -> String?
      def variable(name)
        value = @variables.fetch(name) { ENV.fetch(name, nil) }
        value unless value == ""
      end

      # GEM_PATH takes their place, unless it ends in a colon.
      def uses_defaults? = variable("GEM_PATH").nil? || variable("GEM_PATH").end_with?(":") #: bool

      # Where the Ruby of the `gem` command on PATH is installed. The system's is covered by SYSTEM_HOMES.
      #: () -> String?
      def ruby_prefix
        folder = ENV.fetch("PATH", "").split(":").find { |entry| entry.start_with?("/") && File.file?("#{entry}/gem") }
        File.dirname(folder) if folder && folder != "/usr/bin" && folder != "/bin"
      end
    end
  end
end
