# The same commands, with some options always on.
module FileUtils
  # Stands in for the commands that have no `noop:`, and does nothing.
  module LowMethods
    LOW_METHODS.each { |name| define_method(name) { |*| nil } }
    private(*LOW_METHODS)
  end

  { Verbose: { verbose: true }, NoWrite: { noop: true }, DryRun: { noop: true, verbose: true } }.each do |title, fixed|
    variant = const_set(title, Module.new)
    variant.include(FileUtils)
    variant.include(LowMethods) if fixed[:noop]
    collect_method(fixed.keys.first).each do |name|
      variant.define_method(name) { |*arguments, **options, &block| super(*arguments, **options, **fixed, &block) }
      variant.__send__(:private, name)
    end
    variant.extend(variant).public_class_method(*METHODS)
  end
end
