# The cold paths of `require`: see src/corelib/require/mod.rs.

module Kernel
  private def gem(name, *requirements) = Gem.activate(name, requirements)
end

module Primitive::Require
  def self.wait_for_require = sleep(0.001)

  # Adds the installed gem that has this file to `$LOAD_PATH`, and answers whether there was one.
  def self.activate_gem_with(file) = !@without_gems && (ENV["GEM_HOME"] || ENV["GEM_PATH"]) && Gem.try_activate(file)

  def self.load_error_message(feature)
    name = feature.delete_suffix(".rb").delete_suffix(".so")
    folders = name.start_with?("/") ? [""] : $LOAD_PATH
    reason =
      if %w[socket openssl continuation ripper bundler fiddle].include?(name[%r{\A[^/]*}])
        "Balas doesn't have this library"
      elsif folders.any? { |folder| File.file?(File.join(folder, "#{name}.so")) }
        "it is a C extension, which Balas can't load"
      end
    reason ? "cannot load such file -- #{feature} (#{reason})" : "cannot load such file -- #{feature}"
  end
end
