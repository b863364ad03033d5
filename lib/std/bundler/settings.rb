module Bundler
  # What `bundle config` has set for a project, then the BUNDLE_ variables, then what it has set for the user.
  class Settings
    # The folder of the project's own settings.
    attr_reader :folder #: String

    #: (String) -> void
    def initialize(root)
      @root = root
      @folder = File.expand_path(ENV.fetch("BUNDLE_APP_CONFIG", ".bundle"), root)
      user_folder = ENV.fetch("BUNDLE_USER_HOME") { File.join(Gem.user_home, ".bundle") }
      @project = read(File.join(folder, "config"))
      @user = read(ENV.fetch("BUNDLE_USER_CONFIG") { File.join(user_folder, "config") })
    end

    #: (String | Symbol) -> (String | bool | nil)
    def [](name)
      key = "BUNDLE_#{name.to_s.upcase.gsub(".", "__").gsub("-", "___")}"
      value = @project[key] || ENV.fetch(key, nil) || @user[key]
      { "true" => true, "false" => false, "" => nil }.fetch(value, value)
    end

    # The groups that the setting `name` lists.
    def groups(name) = self[name].to_s.split(/[: ]/).map(&:to_sym) #: Array[Symbol]

    # The folders that hold the bundle's gems, if it has its own. There is one for each Ruby that installed it.
    #: () -> Array[String]?
    def homes
      path = self["path"] || ("vendor/bundle" if self["deployment"] == true)
      return if path.nil? || self["path.system"] == true

      base = File.expand_path(path.to_s, @root)
      Gem::Places.matches("ruby/*", base) << base
    end

    private

    #: (String) -> Hash[String, String]
    def read(path)
      return {} if ENV.key?("BUNDLE_IGNORE_CONFIG") || !File.file?(path)

      Bundler.read_file(path).scan(/^(BUNDLE_\S+): *(["']?)(.*?)\2\s*$/).to_h { |key, _quote, value| [key, value] }
    end
  end
end
