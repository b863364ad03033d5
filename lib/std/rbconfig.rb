# Facts about this Ruby and the machine that it was built for.
module RbConfig
  # The path of the running executable, which a sandbox keeps to itself.
  def self.ruby
    Primitive::OS.executable
  rescue SecurityError
    RUBY_ENGINE.dup
  end

  TOPDIR = File.dirname(ruby, 2)

  cpu, system = RUBY_PLATFORM.split("-", 2)
  major, minor, teeny = RUBY_VERSION.split(".")
  name = File.basename(ruby)
  extension, library = system == "darwin" ? %w[bundle dylib] : %w[so so]
  CONFIG = {
    "MAJOR" => major, "MINOR" => minor, "TEENY" => teeny, "PATCHLEVEL" => RUBY_PATCHLEVEL.to_s,
    "RUBY_PROGRAM_VERSION" => RUBY_VERSION, "RUBY_API_VERSION" => "#{major}.#{minor}", "ruby_version" => "#{major}.#{minor}.0",
    "ruby_install_name" => name, "RUBY_INSTALL_NAME" => name, "RUBY_BASE_NAME" => RUBY_ENGINE, "RUBY_SO_NAME" => RUBY_ENGINE,
    "prefix" => TOPDIR, "exec_prefix" => TOPDIR, "bindir" => File.dirname(ruby), "sysconfdir" => "/etc",
    "libdir" => File.join(TOPDIR, "lib"), "datadir" => File.join(TOPDIR, "share"), "mandir" => File.join(TOPDIR, "share/man"),
    "rubylibprefix" => File.join(TOPDIR, "lib", RUBY_ENGINE), "localstatedir" => "/var", "libdirname" => "libdir",
    "sitearch" => RUBY_PLATFORM, "target" => RUBY_PLATFORM, "build_cpu" => cpu, "build_os" => system,
    "host_vendor" => "unknown", "target_vendor" => "unknown", "configure_args" => "", "EXECUTABLE_EXTS" => "",
    "arch" => RUBY_PLATFORM, "host" => RUBY_PLATFORM, "build" => RUBY_PLATFORM,
    "host_cpu" => cpu, "target_cpu" => cpu, "host_os" => system, "target_os" => system,
    "EXEEXT" => "", "DLEXT" => extension, "SOEXT" => library, "PATH_SEPARATOR" => File::PATH_SEPARATOR,
    "CROSS_COMPILING" => "no", "ENABLE_SHARED" => "no"
  }
  # Where libraries would be installed. Balas's own are inside the executable.
  %w[ruby site vendor].each do |kind|
    folder = File.join(CONFIG["rubylibprefix"], kind)
    CONFIG.update("#{kind}libdir" => folder, "#{kind}archdir" => File.join(folder, RUBY_PLATFORM))
  end
  CONFIG.update("archdir" => CONFIG["rubyarchdir"], "topdir" => CONFIG["rubyarchdir"])
  CONFIG.update("sitedir" => CONFIG["sitelibdir"], "vendordir" => CONFIG["vendorlibdir"])
  MAKEFILE_CONFIG = CONFIG.dup

  # Replaces each `$(name)` or `${name}` in `text` with that setting.
  #: (String, ?Hash[String, String]) -> String
  def self.expand(text, config = CONFIG)
    text.replace(text.gsub(/\$[({](\w+)[)}]/) { |reference| config.fetch(Regexp.last_match(1), reference) })
  end
end
